import type { Gate } from "../../auth/gate";
import { invalidArgument } from "../../db/errors";
import type { Entry } from "../../db/indexes/entry";
import { cursorKey, cursorOf, cutPage, MAX_PAGE_SIZE } from "../../db/indexes/page";
import { NATIVE } from "../../db/native";
import { type Fields, isArray, Ref, type Value } from "../../values/value";
import type { Execution } from "../execution";
import { type Cursor, decodeCursor, encodeCursor } from "./cursor";

const DEFAULT_PAGE_SIZE = 50;

export interface PageRequest {
  readonly size: number;
  readonly cursor: Cursor | undefined;
}

export function pageRequest(gate: Gate, args: Fields): PageRequest {
  const size = Number(args.get("_size") ?? DEFAULT_PAGE_SIZE);
  if (size <= 0) throw invalidArgument("_size must be greater than zero.");
  const cursor = args.get("_cursor");
  return {
    size: Math.min(size, MAX_PAGE_SIZE),
    cursor: typeof cursor === "string" ? decodeCursor(gate, cursor) : undefined,
  };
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

/** An index whose one value is a ref, as that of an n:m relation is, leads to that document instead of its own. */
function targetOf({ values, ref }: Entry): Ref {
  return values.length === 1 && values[0] instanceof Ref ? values[0] : ref;
}

/** One page of refs for each list of terms. */
export function indexPages(
  execution: Execution,
  index: string,
  termLists: readonly Value[][],
  args: Fields,
): Fields[] {
  const { gate } = execution;
  const { size, cursor } = pageRequest(gate, args);
  const indexRef = gate.requireNamed(NATIVE.indexes, index);
  const descending = cursor?.direction === "before";
  const given = cursor?.position;
  if (given !== undefined && !isArray(given)) throw invalidArgument("Invalid cursor.");
  const bound = given && cursorKey(gate.index(indexRef).values, given);
  const window = descending
    ? { to: bound, descending, expected: size + 1 }
    : { from: bound, expected: size + 1 };
  // The way back is the same for every page.
  const back = descending ? "after" : "before";
  const backCursor = given && encodeCursor(gate, { direction: back, position: given });
  return gate.match(indexRef, termLists, window).map((entries) => {
    const { rows, next } = cutPage(entries, size, descending);
    execution.readPage(rows.length);
    const onward = next && cursorOf(next);
    const result = page(
      gate,
      rows.map(targetOf),
      descending ? onward : undefined,
      descending ? undefined : onward,
    );
    return backCursor ? result.set(back, backCursor) : result;
  });
}

/** The first ref for each list of terms, or null. */
export function firstMatches(gate: Gate, index: string, termLists: readonly Value[][]): (Ref | null)[] {
  return gate
    .match(gate.requireNamed(NATIVE.indexes, index), termLists, { expected: 1 })
    .map(([first]) => (first ? targetOf(first) : null));
}
