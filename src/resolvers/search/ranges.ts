/** Sets of index keys. A list of ranges is sorted, and none of them is empty or overlaps another. */
import { keyAfter, NO_PREFIX, successor } from "../../db/indexes/entry";
import { KeyWriter } from "../../values/keys";
import type { Value } from "../../values/value";

export interface Range {
  /** Inclusive. */
  readonly from: Buffer;
  /** Exclusive. */
  readonly to: Buffer;
}

export const EVERYTHING: Range = { from: NO_PREFIX, to: keyAfter(NO_PREFIX) };

/** Enough to tell strings apart, and short of a key that is stored as a hash. */
const MAX_PREFIX_LENGTH = 200;

export function keyOf(value: Value): Buffer {
  return new KeyWriter().ordered(value).finish();
}

/** The keys that begin with one value. */
export function point(key: Buffer): Range {
  return { from: key, to: keyAfter(key) };
}

export function isPoint({ from, to }: Range): boolean {
  return from.length > 0 && to.equals(keyAfter(from));
}

/** The keys that lie beyond those that begin with `key`, in a direction. */
export function onward(key: Buffer, descending: boolean, inclusive: boolean): Range {
  if (descending) return { ...EVERYTHING, to: inclusive ? keyAfter(key) : key };
  return { ...EVERYTHING, from: inclusive ? key : keyAfter(key) };
}

/** The strings that begin with the same letters as `prefix`, whatever their accents and cases. */
export function startingWith(prefix: string): Range {
  // What follows may reorder marks, complete a surrogate pair, or contract with the last letter, as a breve can.
  const stem = prefix.slice(0, MAX_PREFIX_LENGTH).replace(/[\p{M}\p{Cs}]+$/u, "");
  const key = keyOf(stem);
  const others = [keyOf(`${stem}a`), keyOf(`${stem}\u0306`)];
  const from = key.subarray(
    0,
    key.findIndex((byte, at) => others.some((other) => other[at] !== byte)),
  );
  return { from, to: successor(from) };
}

export function intersect(left: readonly Range[], right: readonly Range[]): Range[] {
  const shared: Range[] = [];
  for (let i = 0, j = 0; ;) {
    const [a, b] = [left[i], right[j]];
    if (!a || !b) return shared;
    const from = a.from.compare(b.from) > 0 ? a.from : b.from;
    const to = a.to.compare(b.to) < 0 ? a.to : b.to;
    if (from.compare(to) < 0) shared.push({ from, to });
    if (to === a.to) i++;
    else j++;
  }
}

export function unite(ranges: readonly Range[]): Range[] {
  const united: Range[] = [];
  for (const range of ranges.toSorted((a, b) => a.from.compare(b.from))) {
    const last = united.at(-1);
    if (!last || last.to.compare(range.from) <= 0) united.push(range);
    else if (last.to.compare(range.to) < 0) united[united.length - 1] = { from: last.from, to: range.to };
  }
  return united;
}

/** The ranges themselves, or one that spans them if there are more than `most`. */
export function atMost(most: number, ranges: readonly Range[]): readonly Range[] {
  const [first, last] = [ranges[0], ranges.at(-1)];
  return first && last && ranges.length > most ? [{ from: first.from, to: last.to }] : ranges;
}
