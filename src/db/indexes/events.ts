import { compareValues } from "../../values/order";
import { decodeValue } from "../../values/stored";
import { Ref, type Value } from "../../values/value";
import type { Database } from "../database";
import { collectionsOf, commonFloor } from "../retention";
import {
  type EntryEventColumns,
  hasMoreEntries,
  selectEntryEvents,
  selectEntryEventsOf,
} from "../tables/entry-events";
import { type Period, selectChanges } from "../tables/versions";
import { type Entry, keyAfter, termsKey } from "./entry";
import type { Match } from "./scan";

/** An entry joined a match, or left it. */
export interface EntryEvent extends Entry {
  readonly ts: number;
  readonly added: boolean;
}

/** By time. Within a transaction all that left comes before all that joined, each by document. */
function compareEntryEvents(a: EntryEvent, b: EntryEvent): number {
  return (
    a.ts - b.ts ||
    Number(a.added) - Number(b.added) ||
    compareValues(a.ref, b.ref) ||
    compareValues(a.values, b.values)
  );
}

const FIRST_BATCH = 128;
const LARGEST_BATCH = 65_536;

/** An index with no more entries is read whole sooner than its documents are asked one by one. */
const SMALL_INDEX = 1000;

/** The history of a match starts after the floor: unlike a document's, it does not say what held before. */
export function* entryEvents(database: Database, match: Match, asked: Period): Generator<EntryEvent> {
  const { transaction } = database;
  const { index, terms } = match;
  const collections = collectionsOf(database, index);
  const period = { ...asked, from: Math.max(asked.from, commonFloor(database, collections) + 1) };
  const onlySource = collections.length === 1 ? collections[0] : undefined;
  // Polling a whole collection for what is new should cost what is new, not the collection.
  const batches =
    onlySource !== undefined &&
    index.terms.length + terms.length === 0 &&
    hasMoreEntries(transaction.sql, database.id, index.id, SMALL_INDEX)
      ? byChanges(database, index.id, onlySource, period)
      : byEntries(database, match, period);
  for (const rows of batches) {
    transaction.spend(rows.length + 1);
    transaction.usage.reads++;
    const events = realEvents(rows, database.id).sort(compareEntryEvents);
    yield* period.descending ? events.reverse() : events;
  }
}

function* byChanges(
  database: Database,
  index: number,
  collection: number,
  period: Period,
): Generator<EntryEventColumns[]> {
  const { transaction } = database;
  const { sql, now } = transaction;
  for (const changes of inWholeMoments(period, (part, limit) =>
    selectChanges(sql, database.id, collection, part, limit),
  )) {
    transaction.spend(changes.length);
    const ends = [Number(changes[0]?.[0]), Number(changes.at(-1)?.[0])];
    const refs = Array.from(
      new Set(changes.map(([, id]) => id)),
      (id) => new Ref(database.id, collection, id),
    );
    yield selectEntryEventsOf(
      sql,
      index,
      refs,
      { ...period, from: Math.min(...ends), to: Math.max(...ends) },
      now,
    );
  }
}

function byEntries({ transaction }: Database, match: Match, period: Period): Iterable<EntryEventColumns[]> {
  const prefix = termsKey(match.terms);
  const range = { database: match.database, index: match.index.id, from: prefix, to: keyAfter(prefix) };
  return inWholeMoments(period, (part, limit) =>
    selectEntryEvents(transaction.sql, range, part, transaction.now, limit),
  );
}

/** Reads rows that begin with their time. Each batch has some, and all those of every time that it touches. */
function* inWholeMoments<Row extends [bigint, ...unknown[]]>(
  period: Period,
  select: (period: Period, limit: number) => Row[],
): Generator<Row[]> {
  for (let limit = FIRST_BATCH; ; limit = Math.min(limit * 4, LARGEST_BATCH)) {
    const rows = select(period, limit);
    const last = rows[limit - 1]?.[0];
    const whole = rows.filter(([ts]) => ts !== last);
    if (whole.length > 0) yield whole;
    if (last === undefined) return;
    const ts = Number(last);
    yield select({ ...period, from: ts, to: ts }, Number.MAX_SAFE_INTEGER);
    period = period.descending ? { ...period, to: ts - 1 } : { ...period, from: ts + 1 };
  }
}

/** An entry that ended and began again in one transaction, as a change of `ttl` makes it, never left. */
function realEvents(rows: readonly EntryEventColumns[], database: number): EntryEvent[] {
  const unpaired = new Map<string, EntryEventColumns>();
  for (const row of rows) {
    const [ts, , collection, id, tuple] = row;
    const identity = `${ts} ${collection} ${id} ${tuple ?? ""}`;
    if (!unpaired.delete(identity)) unpaired.set(identity, row);
  }
  return [...unpaired.values()].map(([ts, added, collection, id, tuple]) => ({
    ts: Number(ts),
    added: added === 1n,
    ref: new Ref(database, Number(collection), id),
    values: tuple === null ? [] : (decodeValue(tuple, database) as Value[]),
  }));
}
