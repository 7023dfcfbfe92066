import type { Database } from "./database";
import { type Index, sourceFor } from "./indexes/definition";
import { isNative, NATIVE } from "./native";
import { selectRetention } from "./tables/retention";
import { END_OF_TIME } from "./tables/versions";

/** How much of the past is kept. */

const MICROS_PER_DAY = 86_400_000_000;
const BUILT_IN_HISTORY_DAYS = 30;

/** Kept on top of `history_days`, so that cursors and streams work even where that is zero. */
export const GRACE_MICROS = 15 * 60_000_000;

/** How long a collection keeps a version after it was superseded, in microseconds. */
export function retentionOf(database: Database, collection: number): number {
  const days = isNative(collection)
    ? BUILT_IN_HISTORY_DAYS
    : database.catalog.get(NATIVE.collections, collection)?.fields.get("history_days");
  return days === undefined ? Infinity : Number(days) * MICROS_PER_DAY + GRACE_MICROS;
}

/** The earliest time that can be read. Raising `history_days` does not move it back. */
export function historyFloor(database: Database, collection: number): number {
  const { sql, now } = database.transaction;
  return Math.max(
    selectRetention(sql, database.id, collection).floor,
    now - retentionOf(database, collection),
  );
}

/** The earliest time that can be read in all of them. */
export function commonFloor(database: Database, collections: Iterable<number>): number {
  let floor = -END_OF_TIME;
  for (const collection of collections) floor = Math.max(floor, historyFloor(database, collection));
  return floor;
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
