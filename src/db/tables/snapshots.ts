import type { Connection } from "../connection";

/** The first `limit` documents from `firstId` on that had a version at `ts`, with its size; null for a deletion. */
export function selectSizesAt(
  sql: Connection,
  database: number,
  collection: number,
  { ts, firstId, limit }: { ts: number; firstId: bigint; limit: number },
): [id: bigint, bytes: bigint | null][] {
  // The plus keeps SQLite from reading by time and then sorting the whole collection for each page.
  return sql.all(
    `SELECT id, octet_length(fields) FROM versions AS held
     WHERE database = ? AND collection = ? AND id >= ? AND +ts <= ? AND NOT EXISTS (
       SELECT 1 FROM versions
       WHERE database = held.database AND collection = held.collection AND id = held.id AND ts > held.ts AND ts <= ?)
     ORDER BY id LIMIT CAST(? AS BIGINT)`,
    ...[database, collection, firstId, ts, ts, limit],
  );
}

/** Whether the log tells of a transaction after `txn` that rewrote a version at `ts` or before. */
export function hasRewriteAfter(sql: Connection, database: number, txn: number, ts: number): boolean {
  const text = "SELECT 1 FROM rewrites WHERE txn > ? AND +database = ? AND ts <= ? LIMIT 1";
  return sql.all(text, txn, database, ts).length > 0;
}
