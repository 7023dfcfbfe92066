import { compareValues } from "../../values/order";
import { decodeValue } from "../../values/stored";
import { Ref, type Value } from "../../values/value";
import type { Database } from "../database";
import { collectionsOf, historyFloor } from "../history";
import {
  type EntryEventColumns,
  type EventFilter,
  selectEntryEvents,
  selectEntryEventsOf,
} from "../tables/entry-events";
import { END_OF_TIME, type Period, scanChanges } from "../tables/versions";
import { type Entry, keyAfter, termsKey } from "./entry";
import type { Match } from "./scan";

/** An entry joined a match, or left it. */
export interface EntryEvent extends Entry {
  readonly ts: number;
  readonly added: boolean;
}

/** By time, then by document; a document leaves before it joins again. */
export function compareEntryEvents(a: EntryEvent, b: EntryEvent): number {
  return (
    a.ts - b.ts ||
    compareValues(a.ref, b.ref) ||
    Number(a.added) - Number(b.added) ||
    compareValues(a.values, b.values)
  );
}

const FIRST_BATCH = 256;
const LARGEST_BATCH = 65_536;

export function* entryEvents(database: Database, match: Match, period: Period): Generator<EntryEvent> {
  const { transaction } = database;
  const collections = collectionsOf(database, match.index);
  const floor = collections.reduce(
    (latest, each) => Math.max(latest, historyFloor(database, each)),
    -END_OF_TIME,
  );
  const prefix = termsKey(match.terms);
  const range = { database: database.id, index: match.index.id, from: prefix, to: keyAfter(prefix) };
  const filter = { range, now: transaction.now, floor };
  const [onlySource] = collections;
  // Polling a whole collection for what is new should cost what is new, not the collection.
  const batches =
    onlySource !== undefined && collections.length === 1 && match.terms.length === 0 && period.from > floor
      ? byChanges(database, onlySource, filter, period)
      : byEntries(database, filter, period);
  for (const rows of batches) {
    transaction.spend(rows.length + 1);
    const events = realEvents(rows, database.id).sort(compareEntryEvents);
    yield* period.descending ? events.reverse() : events;
  }
}

function* byChanges(
  database: Database,
  collection: number,
  filter: EventFilter,
  period: Period,
): Generator<EntryEventColumns[]> {
  const { sql } = database.transaction;
  for (const { ref, ts } of scanChanges(sql, database.id, collection, period))
    yield selectEntryEventsOf(sql, filter, ref, ts);
}

/** Each batch holds all the events of every time that it touches. */
function* byEntries(
  { transaction }: Database,
  filter: EventFilter,
  period: Period,
): Generator<EntryEventColumns[]> {
  for (let limit = FIRST_BATCH; ; limit = Math.min(limit * 4, LARGEST_BATCH)) {
    const rows = selectEntryEvents(transaction.sql, filter, period, limit);
    const last = rows[limit - 1]?.[0];
    if (last === undefined) {
      yield rows;
      return;
    }
    yield rows.filter(([ts]) => ts !== last);
    const ts = Number(last);
    yield selectEntryEvents(
      transaction.sql,
      filter,
      { ...period, from: ts, to: ts },
      Number.MAX_SAFE_INTEGER,
    );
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
