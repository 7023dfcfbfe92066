import { isArray, type Value } from "../../../values/value";
import type { Context } from "../context";
import { invalidCursor, tooLarge } from "../errors";
import { MAX_ELEMENTS } from "../limits";
import { instanceOf } from "../parameters";
import { Runtime } from "../values/runtime";

export const DEFAULT_PAGE_SIZE = 16;

export interface Row {
  /** A plain value. As `Scan.from`, it makes the same set start at this row. */
  readonly position: Value;
  /** Each call may compute it anew. A row that is only looked at to see that there are more costs nothing. */
  value(): Value;
}

export interface Scan {
  readonly from?: Value | undefined;
  readonly reversed?: boolean;
  /** How many rows the reader is likely to want. */
  readonly expected: number;
}

export const WHOLE: Scan = { expected: MAX_ELEMENTS };

/** A lazy sequence. It holds no rights: it is read behind the gate of whoever reads it. */
export abstract class FqlSet extends Runtime {
  readonly typeName = "Set<Any>";

  get pageSize(): number {
    return DEFAULT_PAGE_SIZE;
  }

  abstract rows(context: Context, scan: Scan): Iterable<Row>;

  *values(context: Context, scan = WHOLE): Generator<Value> {
    for (const row of this.rows(context, scan)) yield row.value();
  }

  override describe(): string {
    return "[set]";
  }
}

export const set = instanceOf("Set<Any>", FqlSet);

export function firstOf(context: Context, source: FqlSet, reversed = false): Value {
  for (const value of source.values(context, { expected: 1, reversed })) return value;
  return context.nullBecause("empty set");
}

export function collect(context: Context, values: Iterable<Value>): Value[] {
  const items: Value[] = [];
  for (const value of values) {
    if (items.push(value) > MAX_ELEMENTS)
      throw tooLarge(context, `exceeded maximum number of elements (limit=${MAX_ELEMENTS})`);
  }
  return items;
}

/** The rows of something that has `count` items. A position is an item's offset. */
export function* numberedRows(
  context: Context,
  count: number,
  itemAt: (offset: number) => Value,
  { from, reversed }: Scan,
): Generator<Row> {
  const start = from === undefined ? (reversed ? count - 1 : 0) : offsetOf(context, from);
  for (
    let offset = reversed ? Math.min(start, count - 1) : start;
    offset >= 0 && offset < count;
    offset += reversed ? -1 : 1
  ) {
    context.spend(1);
    yield { position: offset, value: () => itemAt(offset) };
  }
}

export function arrayRows(context: Context, items: readonly Value[], scan: Scan): Iterable<Row> {
  return numberedRows(context, items.length, (offset) => items[offset] ?? null, scan);
}

// A function may give one caller another kind of set than the next, so a position need not fit its set.

export function offsetOf(context: Context, position: Value | undefined): number {
  if (typeof position !== "number") throw invalidCursor(context);
  return position;
}

export function partsOf(context: Context, position: Value | undefined): readonly Value[] {
  if (position !== undefined && !isArray(position)) throw invalidCursor(context);
  return position ?? [];
}
