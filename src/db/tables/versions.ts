import { MAX_LONG, MIN_LONG, Ref } from "../../values/value";
import type { Connection } from "../connection";
import type { Version } from "../document";
import { toDocument } from "./documents";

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

const BATCH = 64;

/** Every version of every document of a collection, by document and then by time. */
export function* scanCollectionHistory(
  sql: Connection,
  database: number,
  collection: number,
): Generator<Version> {
  for (let id = MIN_LONG, ts = MIN_LONG; ;) {
    const rows = sql.all<[...VersionColumns, bigint]>(
      `SELECT ts, ttl, fields, id FROM versions WHERE database = ? AND collection = ? AND (id, ts) > (?, ?)
       ORDER BY id, ts LIMIT ${BATCH}`,
      database,
      collection,
      id,
      ts,
    );
    for (const row of rows) {
      [ts, , , id] = row;
      yield toVersion(new Ref(database, collection, id), row);
    }
    if (rows.length < BATCH) return;
  }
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

const OF_DOCUMENT = "SELECT ts, ttl, fields FROM versions WHERE database = ? AND collection = ? AND id = ?";

/** The version of each document that held at `ts`. */
export function selectVersionsAt(sql: Connection, refs: readonly Ref[], ts: number): (Version | undefined)[] {
  const results = sql.allEach<VersionColumns>(
    `${OF_DOCUMENT} AND ts <= ? ORDER BY ts DESC LIMIT 1`,
    refs.map((ref) => [ref.database, ref.collection, ref.id, ts]),
  );
  return refs.map((ref, position) => {
    const row = results[position]?.[0];
    return row && toVersion(ref, row);
  });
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
  for (;;) {
    const rows = sql.all<VersionColumns>(
      `${OF_DOCUMENT} AND ts BETWEEN ? AND ? ORDER BY ts ${descending ? "DESC" : "ASC"} LIMIT ${BATCH}`,
      ref.database,
      ref.collection,
      ref.id,
      from,
      to,
    );
    for (const row of rows) {
      const version = toVersion(ref, row);
      if (descending) to = version.ts - 1;
      else from = version.ts + 1;
      yield version;
    }
    if (rows.length < BATCH) return;
  }
}

/** Which documents of a collection got a version, and when: by time, and then by id. */
export function* scanChanges(
  sql: Connection,
  database: number,
  collection: number,
  { from, to, descending }: Period,
): Generator<{ ref: Ref; ts: number }> {
  const query = descending
    ? "(ts, id) < (?, ?) AND ts >= ? ORDER BY ts DESC, id DESC"
    : "(ts, id) > (?, ?) AND ts <= ? ORDER BY ts, id";
  let [ts, id] = descending ? [BigInt(to) + 1n, MIN_LONG] : [BigInt(from) - 1n, MAX_LONG];
  for (;;) {
    const rows = sql.all<[bigint, bigint]>(
      `SELECT ts, id FROM versions WHERE database = ? AND collection = ? AND ${query} LIMIT ${BATCH}`,
      database,
      collection,
      ts,
      id,
      descending ? from : to,
    );
    for ([ts, id] of rows) yield { ref: new Ref(database, collection, id), ts: Number(ts) };
    if (rows.length < BATCH) return;
  }
}
