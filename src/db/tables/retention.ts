import { MIN_LONG } from "../../values/value";
import type { Connection } from "../connection";
import { END_OF_TIME, type Watermark } from "./versions";

export interface Retention {
  /** Some of the history before this time may be gone. */
  readonly floor: number;
  /** The first version that the sweeper has yet to visit lies here or later. */
  readonly unswept: Watermark;
}

const UNTOUCHED: Retention = { floor: -END_OF_TIME, unswept: { ts: -END_OF_TIME, id: MIN_LONG } };

export function selectRetention(sql: Connection, database: number, collection: number): Retention {
  const [row] = sql.all<[bigint, bigint, bigint]>(
    "SELECT floor, unswept_ts, unswept_id FROM retention WHERE database = ? AND collection = ?",
    database,
    collection,
  );
  return row ? { floor: Number(row[0]), unswept: { ts: Number(row[1]), id: row[2] } } : UNTOUCHED;
}

export function upsertRetention(
  sql: Connection,
  database: number,
  collection: number,
  { floor, unswept }: Retention,
): void {
  sql.run(
    `INSERT INTO retention (database, collection, floor, unswept_ts, unswept_id) VALUES (?, ?, ?, ?, ?)
     ON CONFLICT (database, collection)
     DO UPDATE SET floor = excluded.floor, unswept_ts = excluded.unswept_ts, unswept_id = excluded.unswept_id`,
    database,
    collection,
    floor,
    unswept.ts,
    unswept.id,
  );
}

/** The database whose history has waited longest to be swept, if any is due. */
export function selectDueDatabase(sql: Connection, now: number): number | undefined {
  const [row] = sql.all<[bigint]>(
    "SELECT id FROM databases WHERE sweep_at <= ? ORDER BY sweep_at LIMIT 1",
    now,
  );
  return row && Number(row[0]);
}

export function updateSweepTime(sql: Connection, database: number, sweepAt: number | null): void {
  sql.run("UPDATE databases SET sweep_at = ? WHERE id = ?", sweepAt, database);
}

/** Whether any document has expired, history is due, garbage waits, or a rewrite is older than `rewritesBefore`. */
export function hasWorkToSweep(sql: Connection, now: number, rewritesBefore: number): boolean {
  const text = `SELECT 1 WHERE EXISTS (SELECT 1 FROM documents WHERE ttl <= ?)
    OR EXISTS (SELECT 1 FROM databases WHERE sweep_at <= ?) OR EXISTS (SELECT 1 FROM garbage)
    OR EXISTS (SELECT 1 FROM rewrites WHERE txn < ?)`;
  return sql.all(text, now, now, rewritesBefore).length > 0;
}
