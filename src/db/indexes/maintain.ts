import { encodeValue } from "../../values/stored";
import type { Value } from "../../values/value";
import type { Document, Version } from "../document";
import { notUnique, QueryError } from "../errors";
import { type EntryRow, insertEntry, retireEntry } from "../tables/entries";
import { scanCollectionHistory } from "../tables/versions";
import type { Transaction } from "../transaction";
import type { Index } from "./definition";
import { keyAfter, NO_PREFIX, positionKey, storedKey, termsKey } from "./entry";
import { entriesOf, scanIndex } from "./scan";
import { tuplesOf } from "./tuples";

const MAX_TUPLE_LENGTH = 64_000;
const MAX_ENTRY_BYTES_PER_DOCUMENT = 64 * 1024 * 1024;

interface WantedEntry extends EntryRow {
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

/** Makes the entries, past and present, of documents that have none. Versions come by document, oldest first. */
export function replayEntries(
  transaction: Transaction,
  indexes: readonly Index[],
  versions: Iterable<Version>,
): void {
  let entries: EntryRow[] = [];
  let previous: Version | undefined;
  for (const version of versions) {
    entries = updateEntries(
      transaction,
      indexes,
      version,
      version.ref.equals(previous?.ref) ? entries : [],
      false,
    );
    previous = version;
  }
}

/** Like Fauna, it does not hold documents that already exist to a new index's uniqueness. */
export function buildIndex(
  transaction: Transaction,
  database: number,
  index: Index,
  collection: number,
): void {
  replayEntries(transaction, [index], scanCollectionHistory(transaction.sql, database, collection));
}

function identityOf(index: number, key: Buffer): string {
  return `${index} ${key.toString("latin1")}`;
}

function wantedEntries(
  transaction: Transaction,
  indexes: readonly Index[],
  document: Document,
): Map<string, WantedEntry> {
  const { ref, ts: since, ttl } = document;
  const wanted = new Map<string, WantedEntry>();
  let bytes = 0;
  for (const definition of indexes) {
    const tuples = tuplesOf(definition, document, (binding) =>
      transaction.store.bindings.run(transaction, binding, document),
    );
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
      "request too large",
      `The values of an index entry may take at most ${MAX_TUPLE_LENGTH} bytes.`,
    );
  }
  if (totalBytes > MAX_ENTRY_BYTES_PER_DOCUMENT) {
    throw new QueryError(
      "request too large",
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
    if (!other.ref.equals(ref)) throw notUnique();
  }
}
