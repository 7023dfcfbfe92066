import { MAX_LONG, MIN_LONG, Ref } from "../../values/value";
import type { Connection } from "../connection";
import type { Version } from "../document";
import { OF_DOCUMENT, toDocument } from "./documents";

type VersionColumns = [ts: bigint, ttl: bigint | null, fields: string | null];

function toVersion(ref: Ref, [ts, ttl, fields]: readonly [...VersionColumns, ...unknown[]]): Version {
  return { ref, ts: Number(ts), document: fields === null ? null : toDocument(ref, [ts, ttl, fields]) };
}

/** A second version at the same time takes the place of the first. */
export function upsertVersion(sql: Connection, { ref, ts, document }: Version, encoded: string | null): void {
  sql.run(
    `INSERT INTO versions (database, collection, id, ts, ttl, fields) VALUES (?, ?, ?, ?, ?, ?)
     ON CONFLICT (database, collection, id, ts) DO UPDATE SET ttl = excluded.ttl, fields = excluded.fields`,
    ref.database,
    ref.collection,
    ref.id,
    ts,
    document?.ttl ?? null,
    encoded,
  );
}

const FIRST_BATCH = 4;
const LARGEST_BATCH = 256;
const BATCH_LENGTH = 4 * 1024 * 1024;

/** Reads batches that grow while their versions are small. `select` resumes after the row that it is given. */
function* inBatches<Row extends readonly [...VersionColumns, ...unknown[]]>(
  select: (last: Row | undefined, limit: number) => Row[],
): Generator<Row> {
  let last: Row | undefined;
  for (let limit = FIRST_BATCH; ;) {
    const rows = select(last, limit);
    yield* rows;
    if (rows.length < limit) return;
    last = rows.at(-1);
    const longest = Math.max(1, ...rows.map(([, , fields]) => fields?.length ?? 0));
    limit = Math.min(limit * 4, LARGEST_BATCH, Math.ceil(BATCH_LENGTH / longest));
  }
}

/** Every version of every document of a collection, by document and then by time. */
export function* scanCollectionHistory(
  sql: Connection,
  database: number,
  collection: number,
): Generator<Version> {
  const rows = inBatches<[...VersionColumns, id: bigint]>((last, limit) =>
    sql.all(
      `SELECT ts, ttl, fields, id FROM versions WHERE database = ? AND collection = ? AND (id, ts) > (?, ?)
       ORDER BY id, ts LIMIT CAST(? AS BIGINT)`,
      database,
      collection,
      last?.[3] ?? MIN_LONG,
      last?.[0] ?? MIN_LONG,
      limit,
    ),
  );
  for (const row of rows) yield toVersion(new Ref(database, collection, row[3]), row);
}

export function deleteVersion(sql: Connection, ref: Ref, ts: number): void {
  sql.run(
    "DELETE FROM versions WHERE database = ? AND collection = ? AND id = ? AND ts = ?",
    ref.database,
    ref.collection,
    ref.id,
    ts,
  );
}

const VERSIONS_OF_DOCUMENT = `SELECT ts, ttl, fields FROM versions WHERE ${OF_DOCUMENT}`;

/** The version of each document that held at `ts`. */
export function selectVersionsAt(sql: Connection, refs: readonly Ref[], ts: number): (Version | undefined)[] {
  const results = sql.allEach<VersionColumns>(
    `${VERSIONS_OF_DOCUMENT} AND ts <= ? ORDER BY ts DESC LIMIT 1`,
    refs.map((ref) => [ref.database, ref.collection, ref.id, ts]),
  );
  return refs.map((ref, position) => {
    const row = results[position]?.[0];
    return row && toVersion(ref, row);
  });
}

/** When a document next changed after `ts`, if it did. */
export function selectNextVersionTime(sql: Connection, ref: Ref, ts: number): number | undefined {
  const [row] = sql.all<[bigint]>(
    `SELECT ts FROM versions WHERE ${OF_DOCUMENT} AND ts > ? ORDER BY ts LIMIT 1`,
    ref.database,
    ref.collection,
    ref.id,
    ts,
  );
  return row && Number(row[0]);
}

/** A span of time, with both its ends, and the direction in which to read it. */
export interface Period {
  readonly from: number;
  readonly to: number;
  readonly descending: boolean;
}

export const END_OF_TIME = Number.MAX_SAFE_INTEGER;
export const ALL_TIME: Period = { from: -END_OF_TIME, to: END_OF_TIME, descending: false };

export function* scanVersions(
  sql: Connection,
  ref: Ref,
  { from, to, descending }: Period,
): Generator<Version> {
  const rows = inBatches<VersionColumns>((last, limit) =>
    sql.all(
      `${VERSIONS_OF_DOCUMENT} AND ts BETWEEN ? AND ?
       ORDER BY ts ${descending ? "DESC" : "ASC"} LIMIT CAST(? AS BIGINT)`,
      ref.database,
      ref.collection,
      ref.id,
      last && !descending ? last[0] + 1n : from,
      last && descending ? last[0] - 1n : to,
      limit,
    ),
  );
  for (const row of rows) yield toVersion(ref, row);
}

/** A version without its fields. */
export interface VersionOutline {
  readonly ref: Ref;
  readonly ts: number;
  /** Of its stored fields, in bytes. Null for a deletion. */
  readonly size: number | null;
}

/** A part of one document's history, with both its ends. */
export interface Span {
  readonly ref: Ref;
  readonly from: number;
  readonly to: number;
}

/** The first `limit` versions in each span, but for those that have expired by `now`. */
export function selectOutlines(
  sql: Connection,
  spans: readonly Span[],
  { descending, now, limit }: { descending: boolean; now: number; limit: number },
): VersionOutline[][] {
  const results = sql.allEach<[ts: bigint, size: bigint | null]>(
    `SELECT ts, octet_length(fields) FROM versions WHERE ${OF_DOCUMENT} AND ts BETWEEN ? AND ?
     AND (ttl IS NULL OR ttl > ?) ORDER BY ts ${descending ? "DESC" : "ASC"} LIMIT CAST(? AS BIGINT)`,
    spans.map(({ ref, from, to }) => [ref.database, ref.collection, ref.id, from, to, now, limit]),
  );
  return spans.map(({ ref }, position) =>
    (results[position] ?? []).map(([ts, size]) => ({
      ref,
      ts: Number(ts),
      size: size === null ? null : Number(size),
    })),
  );
}

const VERSIONS_AT_ONCE = 4096;

/** The versions themselves, in order, a few megabytes at a time. */
export function* scanOutlined(sql: Connection, outlines: readonly VersionOutline[]): Generator<Version> {
  for (let start = 0; start < outlines.length;) {
    let end = start;
    for (
      let size = 0;
      size < BATCH_LENGTH && end < Math.min(outlines.length, start + VERSIONS_AT_ONCE);
      end++
    )
      size += outlines[end]?.size ?? 0;
    const batch = outlines.slice(start, end);
    start = end;
    const results = sql.allEach<VersionColumns>(
      `${VERSIONS_OF_DOCUMENT} AND ts = ?`,
      batch.map(({ ref, ts }) => [ref.database, ref.collection, ref.id, ts]),
    );
    yield* batch.map(({ ref }, position) => toVersion(ref, results[position]?.[0] as VersionColumns));
  }
}

/** A place among a collection's versions, in the order of their times and then of their documents. */
export interface Watermark {
  readonly ts: number;
  readonly id: bigint;
}

export function justAfter({ ts, id }: Watermark): Watermark {
  return id === MAX_LONG ? { ts: ts + 1, id: MIN_LONG } : { ts, id: id + 1n };
}

export interface VersionStamp extends Watermark {
  readonly isDeletion: boolean;
}

/** The first `limit` versions of a collection that lie at `start` or later. */
export function selectVersionsFrom(
  sql: Connection,
  database: number,
  collection: number,
  start: Watermark,
  limit: number,
): VersionStamp[] {
  return sql
    .all<[bigint, bigint, bigint | null]>(
      `SELECT ts, id, octet_length(fields) FROM versions WHERE database = ? AND collection = ? AND (ts, id) >= (?, ?)
       ORDER BY ts, id LIMIT CAST(? AS BIGINT)`,
      database,
      collection,
      start.ts,
      start.id,
      limit,
    )
    .map(([ts, id, length]) => ({ ts: Number(ts), id, isDeletion: length === null }));
}

/** The times and documents of a collection's first `limit` versions in a period. */
export function selectChanges(
  sql: Connection,
  database: number,
  collection: number,
  { from, to, descending }: Period,
  limit: number,
): [ts: bigint, id: bigint][] {
  return sql.all(
    `SELECT ts, id FROM versions WHERE database = ? AND collection = ? AND ts BETWEEN ? AND ?
     ORDER BY ts ${descending ? "DESC" : "ASC"} LIMIT CAST(? AS BIGINT)`,
    database,
    collection,
    from,
    to,
    limit,
  );
}
