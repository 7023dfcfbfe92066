import { encodeValue } from "../../values/stored";
import type { Ref, Value } from "../../values/value";
import type { Document, Version } from "../document";
import { NotUnique, QueryError } from "../errors";
import {
  type EntryRow,
  type EntrySpell,
  insertEntry,
  insertSpell,
  retireEntry,
  takeSpells,
} from "../tables/entries";
import { scanCollectionHistory } from "../tables/versions";
import type { Transaction } from "../transaction";
import type { Index } from "./definition";
import { keyAfter, NO_PREFIX, positionKey, storedKey, termsKey } from "./entry";
import { entriesOf, scanIndex } from "./scan";
import { tuplesOf } from "./tuples";

const MAX_TUPLE_LENGTH = 1024 * 1024;
const MAX_ENTRY_BYTES_PER_DOCUMENT = 64 * 1024 * 1024;

export interface WantedEntry extends EntryRow {
  readonly definition: Index;
  readonly terms: readonly Value[];
  readonly values: readonly Value[];
}

/**
 * Turns a document's entries from `current` into those of `version`, and returns the new ones. An entry that
 * stays the same is not touched, so it keeps the time since which it has held.
 */
export function updateEntries(
  transaction: Transaction,
  indexes: readonly Index[],
  version: Version,
  current: readonly EntryRow[],
  enforceUnique: boolean,
): EntryRow[] {
  const { ref, ts, document } = version;
  const wanted = document ? wantedEntries(transaction, indexes, document) : new Map<string, WantedEntry>();
  const entries: EntryRow[] = [];
  const held = new Set<string>();
  for (const entry of current) {
    const identity = identityOf(entry.index, entry.key);
    const same = wanted.get(identity);
    if (entry.ttl === null || entry.ttl > transaction.now) held.add(identity);
    if (same?.ttl === entry.ttl && same.tuple === entry.tuple) {
      wanted.delete(identity);
      entries.push(entry);
    } else {
      retireEntry(transaction.sql, ref, entry, ts);
    }
  }
  for (const [identity, entry] of wanted) {
    if (enforceUnique && entry.definition.unique && !held.has(identity))
      checkUnique(transaction, version, entry);
    insertEntry(transaction.sql, ref, entry);
    entries.push(entry);
  }
  return entries;
}

/** Like Fauna, it does not hold documents that already exist to a new index's uniqueness. */
export function buildIndex(
  transaction: Transaction,
  database: number,
  index: Index,
  collection: number,
): void {
  let entries: EntryRow[] = [];
  let previous: Ref | undefined;
  for (const version of scanCollectionHistory(transaction.sql, database, collection)) {
    transaction.spend(1);
    entries = updateEntries(
      transaction,
      [index],
      version,
      version.ref.equals(previous) ? entries : [],
      false,
    );
    previous = version.ref;
  }
}

/** Gives a document the entries of `document` from `since` until just before `until`, and leaves all other times alone. */
export function rewriteEntries(
  transaction: Transaction,
  indexes: readonly Index[],
  ref: Ref,
  document: Document | null,
  { since, until }: Pick<EntrySpell, "since" | "until">,
): void {
  const old = takeSpells(transaction.sql, ref, since, until);
  transaction.spend(old.length);
  const wanted = document ? [...wantedEntries(transaction, indexes, document).values()] : [];
  const pieces = [
    ...old.filter((spell) => spell.since < since).map((spell) => ({ ...spell, until: since })),
    ...wanted.map((entry) => ({ ...entry, since, until })),
    ...old.filter((spell) => spell.until > until).map((spell) => ({ ...spell, since: until })),
  ];
  // An entry that goes on unchanged is one row, so that each row begins and ends at a version.
  const latest = new Map<string, EntrySpell>();
  for (const piece of pieces) {
    const identity = identityOf(piece.index, piece.key);
    const before = latest.get(identity);
    const goesOn = before?.until === piece.since && before.ttl === piece.ttl && before.tuple === piece.tuple;
    if (before && !goesOn) insertSpell(transaction.sql, ref, before);
    latest.set(identity, goesOn ? { ...piece, since: before.since } : piece);
  }
  for (const spell of latest.values()) insertSpell(transaction.sql, ref, spell);
}

export function identityOf(index: number, key: Buffer): string {
  return `${index} ${key.toString("latin1")}`;
}

export function wantedEntries(
  transaction: Transaction,
  indexes: readonly Index[],
  document: Document,
): Map<string, WantedEntry> {
  const { ref, ts: since, ttl } = document;
  const wanted = new Map<string, WantedEntry>();
  let bytes = 0;
  for (const definition of indexes) {
    const tuples = tuplesOf(transaction, definition, document);
    for (const terms of tuples.terms) {
      const prefix = termsKey(terms);
      for (const values of tuples.values) {
        const tuple = values.length === 0 ? null : encodeValue(values);
        bytes += prefix.length + (tuple?.length ?? 0);
        checkSize(tuple?.length ?? 0, bytes);
        const key = storedKey(positionKey(prefix, definition.values, { values, ref }));
        const index = definition.id;
        wanted.set(identityOf(index, key), { index, key, since, ttl, tuple, definition, terms, values });
        transaction.spend(4);
      }
    }
  }
  return wanted;
}

function checkSize(tupleLength: number, totalBytes: number): void {
  if (tupleLength > MAX_TUPLE_LENGTH) {
    throw new QueryError(
      "bad request",
      `The values of an index entry may take at most ${MAX_TUPLE_LENGTH} bytes.`,
    );
  }
  if (totalBytes > MAX_ENTRY_BYTES_PER_DOCUMENT) {
    throw new QueryError(
      "bad request",
      `The index entries of one document may take at most ${MAX_ENTRY_BYTES_PER_DOCUMENT} bytes.`,
    );
  }
}

function checkUnique(
  transaction: Transaction,
  { ref }: Version,
  { definition, terms, values }: WantedEntry,
): void {
  const from = positionKey(NO_PREFIX, definition.values, { values });
  const match = { database: ref.database, index: definition, terms };
  for (const other of entriesOf(scanIndex(transaction, match, { from, to: keyAfter(from), expected: 2 }))) {
    if (!other.ref.equals(ref)) throw new NotUnique(definition.declared?.paths ?? []);
  }
}
