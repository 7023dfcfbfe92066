import type { Connection } from "../connection";

const known = new WeakMap<Connection, Buffer>();

/** It is made with the store, and never changes. */
export function selectSealingKey(sql: Connection): Buffer {
  let key = known.get(sql);
  if (!key) {
    key = sql.all<[Buffer]>("SELECT key FROM sealing_key")[0]?.[0];
    if (!key) throw new Error("The store has no sealing key.");
    known.set(sql, key);
  }
  return key;
}
