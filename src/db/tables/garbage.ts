import type { Connection } from "../connection";

/** The rows of a deleted collection or index, or of a whole database if `definition` is null. */
export interface Garbage {
  readonly database: number;
  readonly definition: number | null;
}

export function insertGarbage(sql: Connection, { database, definition }: Garbage): void {
  sql.run("INSERT INTO garbage (database, definition) VALUES (?, ?)", database, definition);
}

/** Removes about `limit` rows of garbage. Returns whether there was any. */
export function removeSomeGarbage(sql: Connection, limit: number): boolean {
  const [row] = sql.all<[bigint, bigint | null]>("SELECT database, definition FROM garbage LIMIT 1");
  if (!row) return false;
  const [database, definition] = row;
  const [first, last] = definition === null ? [0, Number.MAX_SAFE_INTEGER] : [definition, definition];
  let left = limit;
  for (const [table, owner, key] of OWNED_ROWS) {
    left -= sql.run(
      `DELETE FROM ${table} WHERE (database, ${owner}, ${key}) IN (
         SELECT database, ${owner}, ${key} FROM ${table} WHERE database = ? AND ${owner} BETWEEN ? AND ? LIMIT ?)`,
      database,
      first,
      last,
      left,
    );
    if (left === 0) return true;
  }
  sql.run(
    "DELETE FROM garbage WHERE database = ? AND definition IS NOT DISTINCT FROM ?",
    database,
    definition,
  );
  return true;
}

/** Each table, the column that names the definition a row belongs to, and the rest of its key. */
const OWNED_ROWS = [
  ["entries", "index_id", "key"],
  ["past_entries", "index_id", "key, since"],
  ["documents", "collection", "id"],
  ["versions", "collection", "id, ts"],
  ["retention", "collection", "floor"],
] as const;
