import { permissionDenied } from "../../../db/errors";
import { cutPage } from "../../../db/indexes/page";
import { ALL_TIME, END_OF_TIME, type Period } from "../../../db/tables/versions";
import { fields, isArray, type Value } from "../../../values/value";
import type { Context } from "../context";
import { at } from "../failure";
import type { Event } from "../values/events";
import { UnresolvedRef } from "../values/names";
import { type Mark, Page } from "../values/page";
import { eventCursor } from "./event-cursor";
import { filtered, mapped } from "./iterables";
import { type FqlSet, type Row, type Span, wholeSet } from "./set";

/** Reading sets on behalf of a function. `key` is the argument that holds the set, where a refusal is placed. */

const FOLD_BATCH = 256;

function opened<T>(contents: T | undefined, key: string): T {
  if (!contents) throw at(permissionDenied(), key);
  return contents;
}

export function rowsOf(context: Context, set: FqlSet, span: Span, key: string): Iterable<Row> {
  return opened(set.rows(context, span), key);
}

function eventsOf(context: Context, set: FqlSet, period: Period, key: string): Iterable<Event> {
  return opened(set.events(context, { ...period, to: Math.min(period.to, context.at ?? END_OF_TIME) }), key);
}

export function elementsOf(
  context: Context,
  set: FqlSet,
  key: string,
  span = wholeSet(FOLD_BATCH),
): Iterable<Value> {
  if (set.isHistory) return eventsOf(context, set, { ...ALL_TIME, descending: span.descending }, key);
  return mapped(rowsOf(context, set, span, key), (row) => row.element);
}

/** A cursor of a set of rows: any start of the values and the ref. */
export function rowCursor(cursor: Value): readonly Value[] {
  const values = isArray(cursor) ? cursor : [cursor];
  for (const value of values) if (value instanceof UnresolvedRef) throw value.error;
  return values;
}

export interface PageRequest {
  readonly size: number;
  readonly descending: boolean;
  readonly cursor: Value | undefined;
  /** Where the cursor stands in the call. */
  readonly cursorPath: readonly string[];
  readonly withSources: boolean;
}

export function paginate(context: Context, set: FqlSet, request: PageRequest): Page {
  return set.isHistory ? pageOfEvents(context, set, request) : pageOfRows(context, set, request);
}

function cursorOf<T>({ cursor, cursorPath }: PageRequest, parse: (given: Value) => T): T | undefined {
  try {
    return cursor === undefined ? undefined : parse(cursor);
  } catch (error) {
    throw at(error, ...cursorPath);
  }
}

function pageOfRows(context: Context, set: FqlSet, request: PageRequest): Page {
  const { size, descending } = request;
  const cursor = cursorOf(request, rowCursor);
  const bounds = cursor ? [{ cursor, side: "before" } as const] : [];
  const span = { ...wholeSet(size + 1, descending), ...(descending ? { upper: bounds } : { lower: bounds }) };
  const elementOf = (row: Row): Value =>
    request.withSources ? fields({ value: row.element, sources: row.sources }) : row.element;
  return pageOf(rowsOf(context, set, span, "paginate"), request, cursor, elementOf);
}

function pageOfEvents(context: Context, set: FqlSet, request: PageRequest): Page {
  const { descending } = request;
  const cursor = cursorOf(request, (given) => eventCursor(given, context.version));
  const period = {
    ...ALL_TIME,
    descending,
    ...(cursor && (descending ? { to: cursor.ts } : { from: cursor.ts })),
  };
  const isInPage = (event: Event): boolean => !cursor || cursor.precedes(event) !== descending;
  const items = mapped(filtered(eventsOf(context, set, period, "paginate"), isInPage), (event) => ({
    event,
    cursor: () => event.describe(context.version, true),
  }));
  return pageOf(items, request, cursor?.echo, ({ event }) =>
    request.withSources ? fields({ value: event, sources: event.sources }) : event,
  );
}

/** The cursor that was given comes back on the opposite side, whether or not anything lies there. */
function pageOf<Item extends Mark>(
  items: Iterable<Item>,
  { size, descending }: PageRequest,
  given: Value | undefined,
  elementOf: (item: Item) => Value,
): Page {
  const { rows, next } = cutPage(items, size, descending);
  const onward = size === 0 ? given : next?.cursor();
  return new Page(rows.map(elementOf), rows, descending ? onward : given, descending ? given : onward);
}
