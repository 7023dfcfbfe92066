import { formatTime } from "../values/time";
import { type Ref, Time } from "../values/value";
import type { Database } from "./database";
import type { Document, Version } from "./document";
import { QueryError } from "./errors";
import { type Index, sourceFor } from "./indexes/definition";
import { isNative, NATIVE } from "./native";
import { selectSweptFloor } from "./tables/retention";
import { ALL_TIME, END_OF_TIME, type Period, scanVersions, selectVersionsAt } from "./tables/versions";

/** Reading the past. */

const MICROS_PER_DAY = 86_400_000_000;
const BUILT_IN_HISTORY_DAYS = 30;

/** Kept on top of `history_days`, so that cursors and streams work even where that is zero. */
const GRACE_MICROS = 15 * 60_000_000;

/** How long a collection keeps a version after it was superseded, in microseconds. */
export function retentionOf(database: Database, collection: number): number {
  const days = isNative(collection)
    ? BUILT_IN_HISTORY_DAYS
    : database.catalog.get(NATIVE.collections, collection)?.fields.get("history_days");
  return days === undefined ? Infinity : Number(days) * MICROS_PER_DAY + GRACE_MICROS;
}

/** The earliest time that can be read. Raising `history_days` does not bring back what is gone. */
export function historyFloor(database: Database, collection: number): number {
  const { sql, now } = database.transaction;
  const swept = selectSweptFloor(sql, database.id, collection) ?? -END_OF_TIME;
  return Math.max(swept, now - retentionOf(database, collection));
}

export function collectionsOf(database: Database, index: Index): number[] {
  const named = index.sources.flatMap(({ collections }) => collections ?? []);
  const candidates = index.sources.every(({ collections }) => collections)
    ? named
    : [
        ...named.filter(isNative),
        ...database.catalog.all(NATIVE.collections).map(({ ref }) => Number(ref.id)),
      ];
  return candidates.filter((each) => database.catalog.hasCollection(each) && sourceFor(index, each));
}

export function requireHistory(database: Database, collections: Iterable<number>, at: number): void {
  for (const collection of collections) {
    const floor = historyFloor(database, collection);
    if (at >= floor) continue;
    const show = (micros: number): string => formatTime(Time.fromMicros(micros));
    throw new QueryError(
      "bad request",
      `Requested timestamp ${show(at)} less than minimum allowed timestamp ${show(floor)}.`,
    );
  }
}

/** The answer is sound only for a time that `requireHistory` accepts. */
export function documentsAt(database: Database, refs: readonly Ref[], at: number): (Document | null)[] {
  const { transaction, catalog } = database;
  transaction.spend(refs.length);
  return selectVersionsAt(transaction.sql, refs, at).map((version) => {
    const document = version?.document;
    return document && catalog.hasCollection(document.ref.collection) && !document.isExpired(transaction.now)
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
  if (!database.catalog.hasCollection(ref.collection)) return;
  const floor = historyFloor(database, ref.collection);
  const [atFloor] = selectVersionsAt(transaction.sql, [ref], floor);
  const start = atFloor?.document ? atFloor.ts : floor + 1;
  for (const version of scanVersions(transaction.sql, ref, {
    ...period,
    from: Math.max(period.from, start),
  })) {
    transaction.spend(2);
    if (version.document?.isExpired(transaction.now)) continue;
    yield version.ts > floor ? changeOf(database, version) : { ...version, previous: null };
  }
}

export function changeOf({ transaction }: Database, version: Version): Change {
  const previous = selectVersionsAt(transaction.sql, [version.ref], version.ts - 1)[0]?.document ?? null;
  return { ...version, previous: previous?.isExpired(transaction.now) ? null : previous };
}
