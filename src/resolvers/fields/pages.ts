import type { Gate } from "../../auth/gate";
import { invalidArgument, type QueryError } from "../../db/errors";
import { targetOf } from "../../db/indexes/entry";
import { cursorKey, cursorOf, cutPage, MAX_PAGE_SIZE } from "../../db/indexes/page";
import { type Fields, isArray, type Ref, type Value } from "../../values/value";
import type { Execution } from "../execution";
import { indexNamed, type Reader } from "../reader";
import { type Cursor, decodeCursor, encodeCursor } from "./cursor";

const DEFAULT_PAGE_SIZE = 50;

export interface PageRequest {
  readonly size: number;
  /** `wayBack` is the text of the cursor that leads from the same position in the other direction. */
  readonly cursor: (Cursor & { readonly wayBack: string }) | undefined;
}

export function pageRequest(gate: Gate, args: Fields): PageRequest {
  const size = Number(args.get("_size") ?? DEFAULT_PAGE_SIZE);
  if (size <= 0) throw invalidArgument("_size must be greater than zero.");
  const text = args.get("_cursor");
  return {
    size: Math.min(size, MAX_PAGE_SIZE),
    cursor: typeof text === "string" ? withWayBack(gate, decodeCursor(gate, text)) : undefined,
  };
}

function withWayBack(gate: Gate, { direction, position }: Cursor): PageRequest["cursor"] {
  const wayBack = encodeCursor(gate, { direction: direction === "before" ? "after" : "before", position });
  return { direction, position, wayBack };
}

/** A page as the page types read it, from FQL's cursors. */
export function page(
  gate: Gate,
  data: Value,
  before: Value | undefined,
  after: Value | undefined,
): Map<string, Value> {
  const result = new Map<string, Value>().set("data", data);
  if (before !== undefined)
    result.set("before", encodeCursor(gate, { direction: "before", position: before }));
  if (after !== undefined) result.set("after", encodeCursor(gate, { direction: "after", position: after }));
  return result;
}

/** A page that was reached by `cursor`, which is also the way back, and that leads on to the position `onward`. */
export function pageBetween(
  gate: Gate,
  data: Value,
  cursor: PageRequest["cursor"],
  onward: Value | undefined,
): Map<string, Value> {
  if (!cursor) return page(gate, data, undefined, onward);
  const [result, back] =
    cursor.direction === "before"
      ? [page(gate, data, onward, undefined), "after"]
      : [page(gate, data, undefined, onward), "before"];
  return result.set(back, cursor.wayBack);
}

export function otherOrder(order: string): QueryError {
  return invalidArgument(`The cursor belongs to another order than this one, which is by ${order}.`);
}

/** One page of refs for each list of terms. */
export function indexPages(
  execution: Execution,
  index: string,
  termLists: readonly Value[][],
  args: Fields,
  selected: ReadonlySet<string>,
): Fields[] {
  const { gate, at } = execution;
  const { size, cursor } = pageRequest(gate, args);
  const indexRef = indexNamed(execution, index);
  const descending = cursor?.direction === "before";
  const given = cursor?.position;
  if (given !== undefined && !isArray(given)) throw invalidArgument("Invalid cursor.");
  const bound = given && cursorKey(gate.index(indexRef).values, given);
  const [from, to] = descending ? [undefined, bound] : [bound, undefined];
  const window = { from, to, descending, at, expected: size + 1, withDocuments: selected.has("data") };
  return gate.match(indexRef, termLists, window).map((entries) => {
    const { rows, next } = cutPage(entries, size, descending);
    execution.readPage(rows.length);
    return pageBetween(gate, rows.map(targetOf), cursor, next && cursorOf(next));
  });
}

/** The first ref for each list of terms, or null. */
export function firstMatches(reader: Reader, index: string, termLists: readonly Value[][]): (Ref | null)[] {
  return reader.gate
    .match(indexNamed(reader, index), termLists, { at: reader.at, expected: 1 })
    .map(([first]) => (first ? targetOf(first) : null));
}
