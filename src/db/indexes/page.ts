import type { Value } from "../../values/value";
import type { Column } from "./definition";
import { type Entry, NO_PREFIX, positionKey } from "./entry";

export const MAX_PAGE_SIZE = 100_000;

/** A cursor is an entry's values followed by its ref, or any start of that. */
export function cursorOf({ values, ref }: Entry): Value[] {
  return [...values, ref];
}

/** The key at which a cursor stands: paging forward starts there, and paging backward ends just before. */
export function cursorKey(columns: readonly Column[], cursor: readonly Value[]): Buffer {
  // A ref has the same bytes as a value as it has as the tie-break, so anything may stand in its place.
  return positionKey(NO_PREFIX, columns, { values: cursor.slice(0, columns.length + 1) });
}

/**
 * Takes a page from the start of `rows`, and puts it in ascending order. `next` is the row whose cursor leads on in
 * the same direction, if there are more: going forward the first one left out, going back the first one shown.
 */
export function cutPage<Row>(
  rows: Iterable<Row>,
  size: number,
  descending: boolean,
): { rows: Row[]; next?: Row } {
  const page: Row[] = [];
  let next: Row | undefined;
  for (const row of rows) {
    if (page.length === size) {
      next = descending ? page.at(-1) : row;
      break;
    }
    page.push(row);
  }
  return { rows: descending ? page.reverse() : page, next };
}
