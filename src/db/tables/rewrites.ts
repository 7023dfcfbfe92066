import type { Ref } from "../../values/value";
import type { Connection } from "../connection";
import { OF_DOCUMENT } from "./documents";
import { removalOf } from "./removal";

/** What the transaction `txn` did to the version at `ts`. Null stands for no version. */
export interface RewriteRow {
  readonly ts: number;
  readonly txn: number;
  readonly step: number;
  readonly before: string | null;
  readonly after: string | null;
}

/** A transaction that rewrites one version twice leaves one row, which spans both. */
export function upsertRewrite(sql: Connection, ref: Ref, { ts, txn, step, before, after }: RewriteRow): void {
  sql.run(
    `INSERT INTO rewrites (database, collection, id, ts, txn, step, was, became) VALUES (?, ?, ?, ?, ?, ?, ?, ?)
     ON CONFLICT (database, collection, ts, id, txn) DO UPDATE SET became = excluded.became`,
    ...[ref.database, ref.collection, ref.id, ts, txn, step, before, after],
  );
}

export function selectRewrite(sql: Connection, ref: Ref, txn: number, step: number): RewriteRow | undefined {
  const [row] = sql.all<[bigint, string | null, string | null]>(
    `SELECT ts, was, became FROM rewrites WHERE ${OF_DOCUMENT} AND txn = ? AND step = ?`,
    ...[ref.database, ref.collection, ref.id, txn, step],
  );
  return row && { ts: Number(row[0]), txn, step, before: row[1], after: row[2] };
}

/** What the version at `ts` was before its first rewrite; undefined if it has had none. */
export function selectOriginal(sql: Connection, ref: Ref, ts: number): string | null | undefined {
  return sql.all<[string | null]>(
    `SELECT was FROM rewrites WHERE ${OF_DOCUMENT} AND ts = ? ORDER BY txn LIMIT 1`,
    ...[ref.database, ref.collection, ref.id, ts],
  )[0]?.[0];
}

/** Takes the time before which rewrites are no longer kept. */
export const removeOldRewrites = removalOf("rewrites", "txn < ?");
