import { Ref } from "../../values/value";
import type { Connection } from "../connection";
import { Document } from "../document";

export type DocumentColumns = [ts: bigint, ttl: bigint | null, fields: string];

/** The rows of one document, in any table that has them. */
export const OF_DOCUMENT = "database = ? AND collection = ? AND id = ?";

export function toDocument(
  ref: Ref,
  [ts, ttl, fields]: readonly [...DocumentColumns, ...unknown[]],
): Document {
  return new Document(ref, Number(ts), ttl === null ? null : Number(ttl), fields);
}

/** Expired documents are included. */
export function selectDocuments(sql: Connection, refs: readonly Ref[]): (Document | null)[] {
  const results = sql.allEach<DocumentColumns>(
    "SELECT ts, ttl, fields FROM documents WHERE database = ? AND collection = ? AND id = ?",
    refs.map((ref) => [ref.database, ref.collection, ref.id]),
  );
  return refs.map((ref, position) => {
    const row = results[position]?.[0];
    return row ? toDocument(ref, row) : null;
  });
}

/** Whether each has expired and is yet to be removed. */
export function selectExpired(sql: Connection, refs: readonly Ref[], now: number): boolean[] {
  return sql
    .allEach(
      "SELECT 1 FROM documents WHERE database = ? AND collection = ? AND id = ? AND ttl <= ?",
      refs.map((ref) => [ref.database, ref.collection, ref.id, now]),
    )
    .map((rows) => rows.length > 0);
}

/** For the few documents of a built-in collection. */
export function selectAllDocuments(sql: Connection, database: number, collection: number): Document[] {
  return sql
    .all<[...DocumentColumns, bigint]>(
      "SELECT ts, ttl, fields, id FROM documents WHERE database = ? AND collection = ? ORDER BY id",
      database,
      collection,
    )
    .map((row) => toDocument(new Ref(database, collection, row[3]), row));
}

export function upsertDocument(sql: Connection, { ref, ts, ttl }: Document, encoded: string): void {
  sql.run(
    `INSERT INTO documents (database, collection, id, ts, ttl, fields) VALUES (?, ?, ?, ?, ?, ?)
     ON CONFLICT (database, collection, id) DO UPDATE SET ts = excluded.ts, ttl = excluded.ttl, fields = excluded.fields`,
    ref.database,
    ref.collection,
    ref.id,
    ts,
    ttl,
    encoded,
  );
}

export function deleteDocument(sql: Connection, ref: Ref): void {
  sql.run(
    "DELETE FROM documents WHERE database = ? AND collection = ? AND id = ?",
    ref.database,
    ref.collection,
    ref.id,
  );
}
