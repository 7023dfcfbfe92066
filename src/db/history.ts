import { formatTime } from "../values/time";
import { type Ref, Time } from "../values/value";
import type { Database } from "./database";
import type { Document, Version } from "./document";
import { QueryError } from "./errors";
import { commonFloor, historyFloor } from "./retention";
import { selectExpired } from "./tables/documents";
import { ALL_TIME, type Period, scanVersions, selectVersionsAt } from "./tables/versions";

/**
 * Reading the past. What lies below a collection's floor, and all the history of a document that has expired, is
 * hidden at once, so no answer depends on how far the sweeper has come.
 */

export function requireHistory(database: Database, collections: Iterable<number>, at: number): void {
  const floor = commonFloor(database, collections);
  if (at >= floor) return;
  const show = (micros: number): string => formatTime(Time.fromMicros(micros));
  throw new QueryError(
    "bad request",
    `Requested timestamp ${show(at)} less than minimum allowed timestamp ${show(floor)}.`,
  );
}

/** A time below the floor reads the floor. */
export function documentsAt(database: Database, refs: readonly Ref[], at: number): (Document | null)[] {
  const { transaction, catalog } = database;
  const { sql, now } = transaction;
  transaction.spend(refs.length);
  transaction.usage.reads += refs.length;
  const floor = commonFloor(database, new Set(refs.map(({ collection }) => collection)));
  const expired = selectExpired(sql, refs, now);
  return selectVersionsAt(sql, refs, Math.max(at, floor)).map((version, position) => {
    const document = expired[position] ? undefined : version?.document;
    return document && catalog.hasCollection(document.ref.collection) && !document.isExpired(now)
      ? document
      : null;
  });
}

/** What a document was before it was deleted, if that is still known. */
export function lastLiveVersion(database: Database, ref: Ref): Document | undefined {
  for (const { document } of scanVersions(database.transaction.sql, ref, { ...ALL_TIME, descending: true })) {
    if (document) return document;
  }
  return undefined;
}

/** A version, with what the document was just before it. */
export interface Change extends Version {
  readonly previous: Document | null;
}

/** The history that is kept begins with the version that held at the floor, which has nothing before it. */
export function* changesOf(database: Database, ref: Ref, period: Period): Generator<Change> {
  const { transaction } = database;
  const { sql, now } = transaction;
  if (!database.catalog.hasCollection(ref.collection) || selectExpired(sql, [ref], now)[0]) return;
  const floor = historyFloor(database, ref.collection);
  const [atFloor] = selectVersionsAt(sql, [ref], floor);
  const from = Math.max(period.from, atFloor?.document ? atFloor.ts : floor + 1);
  for (const version of scanVersions(sql, ref, { ...period, from })) {
    transaction.spend(2);
    if (!version.document?.isExpired(now)) yield changeOf(database, version, floor);
  }
}

export function changeOf(
  database: Database,
  version: Version,
  floor = historyFloor(database, version.ref.collection),
): Change {
  const { sql, now } = database.transaction;
  const previous = version.ts > floor && selectVersionsAt(sql, [version.ref], version.ts - 1)[0]?.document;
  return { ...version, previous: previous && !previous.isExpired(now) ? previous : null };
}
