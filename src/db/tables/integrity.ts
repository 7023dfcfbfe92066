import { type Connection, StorageError } from "../connection";

/** What SQLite finds wrong with its own pages and indexes. */
export function selectSqliteFaults(sql: Connection): string[] {
  try {
    const lines = sql.all<[string]>("PRAGMA integrity_check").flatMap(([text]) => text.split("\n"));
    return lines.filter((line) => line !== "ok" && !line.startsWith("***"));
  } catch (error) {
    if (error instanceof StorageError && error.message.startsWith("SQLITE_CORRUPT")) return [error.message];
    throw error;
  }
}

/** The definitions whose rows are to be removed. Null stands for the whole database. */
export function selectGarbageOf(sql: Connection, database: number): Set<number | null> {
  const rows = sql.all<[bigint | null]>("SELECT definition FROM garbage WHERE database = ?", database);
  return new Set(rows.map(([definition]) => (definition === null ? null : Number(definition))));
}

export function countSealingKeys(sql: Connection): number {
  return sql.all("SELECT 1 FROM sealing_key").length;
}

export function isCounterAhead(sql: Connection): boolean {
  const text =
    "SELECT 1 FROM counters WHERE NOT EXISTS (SELECT 1 FROM databases WHERE id > last_database_id)";
  return sql.all(text).length === 1;
}
