import { decodeValue } from "../../values/stored";
import { Ref, type Value } from "../../values/value";
import type { Database } from "../database";
import { collectionsOf, commonFloor } from "../retention";
import { documentFromText } from "../tables/documents";
import {
  type KeyRange,
  type ScanColumns,
  type ScanOptions,
  selectEntries,
  selectEntriesWithDocuments,
} from "../tables/entries";
import type { Transaction } from "../transaction";
import type { Index } from "./definition";
import {
  type Entry,
  isLongKey,
  keyAfter,
  positionKey,
  STORED_PREFIX_LENGTH,
  storedCeiling,
  storedFloor,
  successor,
  termsKey,
} from "./entry";

/** The entries of an index under some terms. */
export interface Match {
  readonly database: number;
  readonly index: Index;
  readonly terms: readonly Value[];
}

/** Which of a match's entries to read. Each bound is a `positionKey` without a prefix. */
export interface Window {
  /** Inclusive. */
  readonly from?: Buffer | undefined;
  /** Exclusive. */
  readonly to?: Buffer | undefined;
  readonly descending?: boolean;
  /** The time to read; the present if undefined. */
  readonly at?: number | undefined;
  /** Whether a time before the kept history reads the start of it, instead of failing. */
  readonly beyondFloor?: boolean | undefined;
  /** How many entries the reader is likely to want. */
  readonly expected: number;
  /** Whether it will go on to read their documents, which may then be fetched with them. */
  readonly withDocuments?: boolean;
}

const LARGEST_BATCH = 2048;
const MAX_DOCUMENTS_AHEAD = 256;
const NO_VALUES: readonly Value[] = [];

/** Starts a scan of each match, fetching all their first batches at once. */
export function scanIndexes(
  transaction: Transaction,
  matches: readonly Match[],
  window: Window,
): IndexScan[] {
  const timed = { ...window, at: timeToRead(transaction, matches, window) };
  const scans = matches.map((match) => lazyScan(transaction, match, timed));
  const [first] = scans;
  if (first && joinsDocuments(matches, timed)) first.readAheadWithDocuments();
  else IndexScan.readAhead(scans);
  return scans;
}

/** Several matches, or an index with values, may list one large document many times, and each would bring a copy. */
function joinsDocuments(matches: readonly Match[], { withDocuments = false, at, expected }: Window): boolean {
  const listsEachOnce = matches.length === 1 && matches[0]?.index.values.length === 0;
  return withDocuments && listsEachOnce && at === undefined && expected <= MAX_DOCUMENTS_AHEAD;
}

/** A scan that has read nothing yet. */
export function lazyScan(transaction: Transaction, match: Match, window: Window): IndexScan {
  const options = { descending: window.descending ?? false, now: transaction.now, at: window.at };
  const limit = Math.max(1, Math.min(window.expected, LARGEST_BATCH));
  return new IndexScan(transaction, match, window, options, limit);
}

function timeToRead(
  transaction: Transaction,
  matches: readonly Match[],
  { at, beyondFloor }: Window,
): number | undefined {
  if (at === undefined || !beyondFloor) return at;
  return matches.reduce((latest, match) => {
    const database = transaction.database(match.database) as Database;
    return Math.max(latest, commonFloor(database, collectionsOf(database, match.index)));
  }, at);
}

export function scanIndex(transaction: Transaction, match: Match, window: Window): IndexScan {
  return scanIndexes(transaction, [match], window)[0] as IndexScan;
}

/** Reads a match in batches, each resuming where the last ended, so its cost follows what is consumed. */
export class IndexScan {
  private readonly prefix: Buffer;
  private from: Buffer;
  private to: Buffer;
  private preloaded: ScanColumns[] | undefined;
  private lastRead: Entry | undefined;
  private done = false;

  constructor(
    private readonly transaction: Transaction,
    private readonly match: Match,
    { from, to }: Window,
    private readonly options: ScanOptions,
    private limit: number,
  ) {
    this.prefix = termsKey(match.terms);
    this.from = from ? Buffer.concat([this.prefix, from]) : this.prefix;
    this.to = to ? Buffer.concat([this.prefix, to]) : keyAfter(this.prefix);
  }

  /** Fetches the next batches of scans that read one time: in one read for each direction and size of batch. */
  static readAhead(scans: readonly IndexScan[]): void {
    const groups = new Map<number, [IndexScan, ...IndexScan[]]>();
    for (const scan of scans) {
      const likeness = scan.options.descending ? -scan.batchSize : scan.batchSize;
      if (!groups.get(likeness)?.push(scan)) groups.set(likeness, [scan]);
    }
    for (const group of groups.values()) {
      const [{ transaction, options, limit }] = group;
      const ranges = group.map((scan) => scan.range());
      const batches = selectEntries(transaction.sql, ranges, options, limit);
      group.forEach((scan, position) => scan.preload(batches[position] ?? []));
    }
  }

  /** Fetches the first batch, and leaves its documents with the database. */
  readAheadWithDocuments(): void {
    const { transaction, options, limit } = this;
    const rows = selectEntriesWithDocuments(transaction.sql, this.range(), options, limit);
    const database = transaction.database(this.match.database) as Database;
    for (const [collection, id, , , text] of rows)
      if (text) database.keep(documentFromText(new Ref(database.id, Number(collection), id), text));
    this.preload(rows);
  }

  get isDone(): boolean {
    return this.done;
  }

  /** How many entries the next batch may have. */
  get batchSize(): number {
    this.resume();
    return this.limit;
  }

  range(from = this.from, to = this.to): KeyRange {
    const { database, index } = this.match;
    return { database, index: index.id, from: storedFloor(from), to: storedCeiling(to) };
  }

  preload(rows: ScanColumns[]): void {
    this.preloaded = rows;
  }

  /** The next entries in order, or undefined at the end. A batch before the end may be empty. */
  nextBatch(): Entry[] | undefined {
    if (this.done) return undefined;
    this.resume();
    const rows = this.preloaded ?? this.select(this.range(), this.limit);
    this.preloaded = undefined;
    this.done = rows.length < this.limit;
    this.transaction.spend(rows.length + 1);
    this.transaction.usage.reads++;
    let entries = rows.map((row) => this.toEntry(row));
    this.lastRead = entries.at(-1);
    if (rows.some(hasLongKey) || isLongKey(this.from) || isLongKey(this.to))
      entries = this.sortLongKeys(entries);
    return entries;
  }

  private resume(): void {
    if (!this.lastRead) return;
    const key = this.keyOf(this.lastRead);
    this.lastRead = undefined;
    this.limit = Math.min(this.limit * 4, LARGEST_BATCH);
    // A batch that ended on a long key took in all that share its start.
    if (this.options.descending) this.to = isLongKey(key) ? storedFloor(key) : key;
    else this.from = isLongKey(key) ? successor(storedFloor(key)) : keyAfter(key);
  }

  /** Puts entries into the order of their whole keys, completing the group in which the batch ends. */
  private sortLongKeys(entries: Entry[]): Entry[] {
    const withKey = (entry: Entry): [Buffer, Entry] => [this.keyOf(entry), entry];
    let keyed = entries.map(withKey);
    const last = keyed.at(-1)?.[0];
    if (last && isLongKey(last) && !this.done) {
      const group = this.select(this.range(last, last), Number.MAX_SAFE_INTEGER);
      this.transaction.spend(group.length);
      keyed = keyed
        .filter(([key]) => !storedFloor(key).equals(storedFloor(last)))
        .concat(group.map((row) => withKey(this.toEntry(row))));
    }
    const direction = this.options.descending ? -1 : 1;
    return keyed
      .filter(([key]) => key.compare(this.from) >= 0 && key.compare(this.to) < 0)
      .sort(([a], [b]) => direction * a.compare(b))
      .map(([, entry]) => entry);
  }

  private select(range: KeyRange, limit: number): ScanColumns[] {
    return selectEntries(this.transaction.sql, [range], this.options, limit)[0] ?? [];
  }

  private toEntry([collection, id, tuple]: ScanColumns): Entry {
    const { database } = this.match;
    return {
      values: tuple === null ? NO_VALUES : (decodeValue(tuple, database) as Value[]),
      ref: new Ref(database, Number(collection), id),
    };
  }

  private keyOf(entry: Entry): Buffer {
    return positionKey(this.prefix, this.match.index.values, entry);
  }
}

function hasLongKey([, , , keyLength]: ScanColumns): boolean {
  return keyLength > STORED_PREFIX_LENGTH;
}

/** The entries of a scan, one by one. */
export function* entriesOf(scan: Pick<IndexScan, "nextBatch">): Generator<Entry, void> {
  for (let batch; (batch = scan.nextBatch());) yield* batch;
}
