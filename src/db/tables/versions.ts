import { MIN_LONG, Ref } from "../../values/value";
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
