import type { Ref } from "../../values/value";
import type { Connection, Parameter } from "../connection";
import { DOCUMENT_TEXT, OF_DOCUMENT } from "./documents";
import { END_OF_TIME } from "./versions";

/** An index entry of some document, as it is stored. */
export interface EntryRow {
  readonly index: number;
  readonly key: Buffer;
  readonly since: number;
  readonly ttl: number | null;
  readonly tuple: string | null;
}

type EntryColumns = [index: bigint, key: Buffer, since: bigint, ttl: bigint | null, tuple: string | null];

function toEntryRow([index, key, since, ttl, tuple]: readonly [...EntryColumns, ...unknown[]]): EntryRow {
  return { index: Number(index), key, since: Number(since), ttl: ttl === null ? null : Number(ttl), tuple };
}

export function selectEntriesOf(sql: Connection, ref: Ref): EntryRow[] {
  return sql
    .all<EntryColumns>(
      "SELECT index_id, key, since, ttl, tuple FROM entries WHERE database = ? AND collection = ? AND id = ?",
      ref.database,
      ref.collection,
      ref.id,
    )
    .map(toEntryRow);
}

function columnsOf(ref: Ref, entry: EntryRow): Parameter[] {
  return [ref.database, entry.index, entry.key, ref.collection, ref.id, entry.since, entry.ttl, entry.tuple];
}

export function insertEntry(sql: Connection, ref: Ref, entry: EntryRow): void {
  sql.run(
    "INSERT INTO entries (database, index_id, key, collection, id, since, ttl, tuple) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
    ...columnsOf(ref, entry),
  );
}

function insertPastEntry(sql: Connection, ref: Ref, entry: EntryRow, until: number): void {
  sql.run(
    `INSERT INTO past_entries (database, index_id, key, collection, id, since, ttl, tuple, until)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
    ...columnsOf(ref, entry),
    until,
  );
}

/** Moves an entry to the past. One that never outlived its own transaction leaves no trace. */
export function retireEntry(sql: Connection, ref: Ref, entry: EntryRow, until: number): void {
  sql.run(
    "DELETE FROM entries WHERE database = ? AND index_id = ? AND key = ?",
    ref.database,
    entry.index,
    entry.key,
  );
  if (entry.since !== until) insertPastEntry(sql, ref, entry, until);
}

/** An entry, past or present, with the time at which it ended. For a present one that is `END_OF_TIME`. */
export interface EntrySpell extends EntryRow {
  readonly until: number;
}

/** Removes and returns a document's entries that held between two times, or ended or began just then. */
export function takeSpells(sql: Connection, ref: Ref, from: number, to: number): EntrySpell[] {
  const owner = [ref.database, ref.collection, ref.id];
  const past = sql.all<[...EntryColumns, until: bigint]>(
    `DELETE FROM past_entries WHERE ${OF_DOCUMENT} AND until >= ? AND since <= ?
     RETURNING index_id, key, since, ttl, tuple, until`,
    ...owner,
    from,
    to,
  );
  const present = sql.all<EntryColumns>(
    `DELETE FROM entries WHERE ${OF_DOCUMENT} AND since <= ? RETURNING index_id, key, since, ttl, tuple`,
    ...owner,
    to,
  );
  return [
    ...past.map((row) => ({ ...toEntryRow(row), until: Number(row[5]) })),
    ...present.map((row) => ({ ...toEntryRow(row), until: END_OF_TIME })),
  ];
}

export function insertSpell(sql: Connection, ref: Ref, spell: EntrySpell): void {
  if (spell.until === END_OF_TIME) insertEntry(sql, ref, spell);
  else insertPastEntry(sql, ref, spell, spell.until);
}

export function deleteEntriesFromSource(
  sql: Connection,
  database: number,
  index: number,
  collection: number,
): void {
  for (const table of ["entries", "past_entries"]) {
    sql.run(
      `DELETE FROM ${table} WHERE database = ? AND collection = ? AND index_id = ?`,
      database,
      collection,
      index,
    );
  }
}

/** The keys from `from` up to, and without, `to`. */
export interface KeyRange {
  readonly database: number;
  readonly index: number;
  readonly from: Buffer;
  readonly to: Buffer;
}

export interface ScanOptions {
  readonly descending: boolean;
  /** Entries that have expired by now are left out, whatever time is read. */
  readonly now: number;
  /** The time to read; the present if undefined. */
  readonly at: number | undefined;
}

/** The key itself is left out: fetching bytes is slow, and the rare reader that needs it can build it. */
export type ScanColumns = [
  collection: bigint,
  id: bigint,
  tuple: string | null,
  keyLength: bigint,
  ...more: unknown[],
];

export const IN_RANGE = "database = ? AND index_id = ? AND key >= ? AND key < ? AND (ttl IS NULL OR ttl > ?)";

/** A past entry does not know the `ttl` that its document was given later, and all history ends with that. */
export const OWNER_NOT_EXPIRED = `NOT EXISTS (
  SELECT 1 FROM documents AS owner WHERE owner.database = past_entries.database
  AND owner.collection = past_entries.collection AND owner.id = past_entries.id AND owner.ttl <= ?)`;

// SQLite plans a statement again whenever a bare `LIMIT ?` gets a value; the cast prevents that.
const ordered = (direction: string): string => `ORDER BY key ${direction} LIMIT CAST(? AS BIGINT)`;

const [PRESENT_ASCENDING, PRESENT_DESCENDING] = ["ASC", "DESC"].map(
  (direction) =>
    `SELECT collection, id, tuple, length(key) FROM entries WHERE ${IN_RANGE} ${ordered(direction)}`,
) as [string, string];

const [WITH_DOCUMENTS_ASCENDING, WITH_DOCUMENTS_DESCENDING] = ["ASC", "DESC"].map(
  (direction) =>
    `SELECT entries.collection, entries.id, tuple, length(key), ${DOCUMENT_TEXT} FROM entries LEFT JOIN documents
       ON documents.database = entries.database AND documents.collection = entries.collection AND documents.id = entries.id
     WHERE ${IN_RANGE.replaceAll(/database|ttl/g, "entries.$&")} ${ordered(direction)}`,
) as [string, string];

const SHARED_COLUMNS = "database, index_id, key, collection, id, since, ttl, tuple";

// With the condition outside the union, both engines merge two index scans. Inside, PostgreSQL sorts the whole range.
const [PAST_ASCENDING, PAST_DESCENDING] = ["ASC", "DESC"].map(
  (direction) =>
    `SELECT collection, id, tuple, length(key), key FROM (
       SELECT ${SHARED_COLUMNS}, CAST(NULL AS BIGINT) AS until FROM entries
       UNION ALL SELECT ${SHARED_COLUMNS}, until FROM past_entries) AS past_entries
     WHERE ${IN_RANGE} AND since <= ? AND (until IS NULL OR until > ? AND ${OWNER_NOT_EXPIRED}) ${ordered(direction)}`,
) as [string, string];

/** The first `limit` entries of each range. */
export function selectEntries(
  sql: Connection,
  ranges: readonly KeyRange[],
  { descending, now, at }: ScanOptions,
  limit: number,
): ScanColumns[][] {
  if (at === undefined) {
    return sql.allEach(
      descending ? PRESENT_DESCENDING : PRESENT_ASCENDING,
      ranges.map(({ database, index, from, to }) => [database, index, from, to, now, limit]),
    );
  }
  return sql.allEach(
    descending ? PAST_DESCENDING : PAST_ASCENDING,
    ranges.map(({ database, index, from, to }) => [database, index, from, to, now, at, at, now, limit]),
  );
}

/** As `selectEntries` of the present, and with each the text of its document. */
export function selectEntriesWithDocuments(
  sql: Connection,
  { database, index, from, to }: KeyRange,
  { descending, now }: ScanOptions,
  limit: number,
): [bigint, bigint, string | null, bigint, document: string | null][] {
  const query = descending ? WITH_DOCUMENTS_DESCENDING : WITH_DOCUMENTS_ASCENDING;
  return sql.all(query, database, index, from, to, now, limit);
}

export function hasEntries(
  sql: Connection,
  database: number,
  index: number,
  from: Buffer,
  to: Buffer,
): boolean {
  const query = "SELECT 1 FROM entries WHERE database = ? AND index_id = ? AND key >= ? AND key < ? LIMIT 1";
  return sql.all(query, database, index, from, to).length > 0;
}

export function selectEntriesOfAllDatabases(
  sql: Connection,
  index: number,
  from: Buffer,
  to: Buffer,
): [database: bigint, collection: bigint, id: bigint][] {
  return sql.all(
    "SELECT database, collection, id FROM entries WHERE index_id / 100 = 2 AND index_id = ? AND key >= ? AND key < ?",
    index,
    from,
    to,
  );
}
