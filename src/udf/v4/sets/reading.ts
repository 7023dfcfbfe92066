import { invalidArgument, permissionDenied } from "../../../db/errors";
import { oneOrMore } from "../../../db/indexes/definition";
import { compareEntryEvents, type EntryEvent } from "../../../db/indexes/events";
import { cutPage } from "../../../db/indexes/page";
import { ALL_TIME, END_OF_TIME, type Period } from "../../../db/tables/versions";
import { startOfDay } from "../../../values/time";
import {
  CalendarDate,
  type Fields,
  fields,
  isArray,
  isFields,
  Time,
  type Value,
} from "../../../values/value";
import { wordsOf } from "../api-version";
import * as cast from "../casts";
import type { Context } from "../context";
import { at, within } from "../failure";
import { Action, Event } from "../values/events";
import { UnresolvedRef } from "../values/names";
import { type Mark, Page } from "../values/page";
import { typeOf, wrongType } from "../values/types";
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
  readonly cursorKey: string;
  readonly withSources: boolean;
}

export function paginate(context: Context, set: FqlSet, request: PageRequest): Page {
  return set.isHistory ? pageOfEvents(context, set, request) : pageOfRows(context, set, request);
}

function pageOfRows(context: Context, set: FqlSet, request: PageRequest): Page {
  const { size, descending, cursor: given } = request;
  const cursor = given === undefined ? undefined : within(request.cursorKey, () => rowCursor(given));
  const bounds = cursor ? [{ cursor, side: "before" } as const] : [];
  const span = { ...wholeSet(size + 1, descending), ...(descending ? { upper: bounds } : { lower: bounds }) };
  const elementOf = (row: Row): Value =>
    request.withSources ? fields({ value: row.element, sources: row.sources }) : row.element;
  return pageOf(rowsOf(context, set, span, "paginate"), request, cursor, elementOf);
}

function pageOfEvents(context: Context, set: FqlSet, request: PageRequest): Page {
  const { descending, cursor: given } = request;
  const words = wordsOf(context.version);
  const cursor = given === undefined ? undefined : within(request.cursorKey, () => eventCursor(given));
  const period = {
    ...ALL_TIME,
    descending,
    ...(cursor && (descending ? { to: cursor.ts } : { from: cursor.ts })),
  };
  const isPast = (event: Event): boolean =>
    !cursor || event.ts > cursor.ts || !cursor.event || compareEntryEvents(event, cursor.event) >= 0;
  const isInPage = (event: Event): boolean =>
    descending ? !cursor || event.ts < cursor.ts || !isPast(event) : isPast(event);
  const items = mapped(filtered(eventsOf(context, set, period, "paginate"), isInPage), (event) => ({
    event,
    cursor: () => event.describe(words, true),
  }));
  return pageOf(items, request, cursor?.echo, ({ event }) =>
    request.withSources ? fields({ value: event, sources: [set] }) : event,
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

/** A time, which stands before all its events, or one event. */
interface EventCursor {
  readonly ts: number;
  readonly event?: EntryEvent;
  readonly echo: Value;
}

const EVENT_CURSOR_KEYS = ["ts", "action", "document", "instance", "resource", "data", "values"];
const ACTIONS = ["create", "update", "delete", "add", "remove"];

function eventCursor(given: Value): EventCursor {
  if (given instanceof Event) return eventCursor(given.describe(wordsOf("4"), true));
  if (isFields(given)) return eventCursorOf(given);
  const time = given instanceof CalendarDate ? startOfDay(given) : given;
  if (time !== null && typeof time !== "bigint" && !(time instanceof Time)) {
    throw wrongType(given, "Object", "Integer", "Time", "Date");
  }
  const ts = time === null ? END_OF_TIME : cast.timestamp(time);
  return { ts, echo: fields({ ts: BigInt(ts) }) };
}

function eventCursorOf(given: Fields): EventCursor {
  const keys = [...given.keys()];
  if (!given.has("ts") || keys.some((key) => !EVENT_CURSOR_KEYS.includes(key))) {
    throw invalidArgument(`Cannot create event cursor with keys ${keys.join(", ")}`);
  }
  const ts = within("ts", () => cast.timestamp(cast.integer(given.get("ts") ?? null)));
  const action = given.get("action");
  const name = action instanceof Action ? action.name : action;
  if (name !== undefined && !(typeof name === "string" && ACTIONS.includes(name))) {
    throw at(
      invalidArgument(`String 'create', 'update', or 'delete' expected, ${typeOf(name)} provided.`),
      "action",
    );
  }
  const refKey = ["document", "instance", "resource"].find((key) => given.has(key));
  if (!refKey) return { ts, echo: given };
  const ref = within(refKey, () => cast.ref(given.get(refKey) ?? null));
  const values = oneOrMore(given.get("data") ?? given.get("values"));
  return { ts, echo: given, event: { ts, ref, values, added: name !== "delete" && name !== "remove" } };
}
