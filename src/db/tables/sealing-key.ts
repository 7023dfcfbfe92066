import type { Transaction } from "../transaction";

/** For no longer than a transaction, since a restore brings the key of its backup. */
const known = new WeakMap<Transaction, Buffer>();

export function selectSealingKey(transaction: Transaction): Buffer {
  let key = known.get(transaction);
  if (!key) {
    key = transaction.sql.all<[Buffer]>("SELECT key FROM sealing_key")[0]?.[0];
    if (!key) throw new Error("The store has no sealing key.");
    known.set(transaction, key);
  }
  return key;
}
