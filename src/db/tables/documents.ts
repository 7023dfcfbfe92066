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

/** A driver takes time over each column that it hands over, so the three come as one. */
export const DOCUMENT_TEXT =
  "documents.ts || ' ' || coalesce(documents.ttl || '', '') || ' ' || documents.fields";

const AS_TEXT = `SELECT ${DOCUMENT_TEXT} FROM documents WHERE ${OF_DOCUMENT}`;

export function documentFromText(ref: Ref, text: string): Document {
  const tsEnd = text.indexOf(" ");
  const ttlEnd = text[tsEnd + 1] === " " ? tsEnd + 1 : text.indexOf(" ", tsEnd + 1);
  const ttl = ttlEnd === tsEnd + 1 ? null : integerIn(text, tsEnd + 1, ttlEnd);
  return new Document(ref, integerIn(text, 0, tsEnd), ttl, text, ttlEnd + 1);
}

/** Unlike `Number`, it needs no slice and no parser of doubles. Times are safe integers. */
function integerIn(text: string, start: number, end: number): number {
  if (text[start] === "-") return -integerIn(text, start + 1, end);
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + (text.charCodeAt(at) - 0x30);
  return value;
}

/** Expired documents are included. */
export function selectDocuments(sql: Connection, refs: readonly Ref[]): (Document | null)[] {
  const texts = selectTexts(sql, refs);
  return refs.map((ref, position) => {
    const text = texts[position];
    return text ? documentFromText(ref, text) : null;
  });
}

function selectTexts(sql: Connection, refs: readonly Ref[]): (string | null | undefined)[] {
  const [first] = refs;
  if (first && refs.every((ref) => ref.collection === first.collection && ref.database === first.database)) {
    const ids = refs.map(({ id }) => id);
    return sql.textOfEach(AS_TEXT, [BigInt(first.database), BigInt(first.collection)], ids);
  }
  const lists = refs.map((ref) => [ref.database, ref.collection, ref.id]);
  return sql.allEach<[string]>(AS_TEXT, lists).map(([row]) => row?.[0]);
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
