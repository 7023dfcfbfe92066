import type { Connection } from "../connection";
import { type Budget, removalOf } from "./removal";

/** The rows of a deleted collection or index, or of a whole database if `definition` is null. */
export interface Garbage {
  readonly database: number;
  readonly definition: number | null;
}

export function insertGarbage(sql: Connection, { database, definition }: Garbage): void {
  sql.run("INSERT INTO garbage (database, definition) VALUES (?, ?)", database, definition);
}

const OF_INDEXES = "database = ? AND index_id BETWEEN ? AND ?";
const OF_COLLECTIONS = "database = ? AND collection BETWEEN ? AND ?";

const OWNED_ROWS = [
  removalOf("entries", OF_INDEXES),
  removalOf("past_entries", OF_INDEXES),
  removalOf("documents", OF_COLLECTIONS),
  removalOf("versions", OF_COLLECTIONS),
  removalOf("rewrites", OF_COLLECTIONS),
  removalOf("retention", OF_COLLECTIONS),
];

export function removeGarbage(sql: Connection, budget: Budget): void {
  while (!budget.isSpent()) {
    const [row] = sql.all<[bigint, bigint | null]>("SELECT database, definition FROM garbage LIMIT 1");
    if (!row) return;
    const [database, definition] = row;
    const [first, last] = definition === null ? [0, Number.MAX_SAFE_INTEGER] : [definition, definition];
    if (!OWNED_ROWS.every((remove) => remove(sql, budget, database, first, last))) return;
    sql.run(
      "DELETE FROM garbage WHERE database = ? AND definition IS NOT DISTINCT FROM ?",
      database,
      definition,
    );
    budget.spend();
  }
}
