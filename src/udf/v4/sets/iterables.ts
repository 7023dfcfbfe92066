import type { Context } from "../context";
import { compareTerms, type FqlSet, type Row, type Span } from "./set";

export function* mapped<T, U>(items: Iterable<T>, each: (item: T) => U): Generator<U> {
  for (const item of items) yield each(item);
}

export function* filtered<T>(items: Iterable<T>, keeps: (item: T) => boolean): Generator<T> {
  for (const item of items) if (keeps(item)) yield item;
}

function nextOf<T>(iterator: Iterator<T>): T | undefined {
  const result = iterator.next();
  return result.done ? undefined : result.value;
}

/** Merges sorted sequences, giving each item with the number of its sequence. Ties go to the lower number. */
export function* merged<T>(
  sequences: readonly Iterable<T>[],
  compare: (a: T, b: T) => number,
): Generator<[T, number]> {
  interface Head {
    item: T;
    readonly number: number;
    readonly rest: Iterator<T>;
  }
  const compareHeads = (a: Head, b: Head): number => compare(a.item, b.item) || a.number - b.number;
  // A sorted array is a heap.
  const heap = sequences
    .flatMap((sequence, number): Head[] => {
      const rest = sequence[Symbol.iterator]();
      const item = nextOf(rest);
      return item === undefined ? [] : [{ item, number, rest }];
    })
    .sort(compareHeads);
  for (let top; (top = heap[0]);) {
    yield [top.item, top.number];
    const item = nextOf(top.rest);
    if (item === undefined) top = heap.pop() as Head;
    else top.item = item;
    if (heap.length === 0) return;
    let position = 0;
    for (;;) {
      const [left, right] = [heap[2 * position + 1], heap[2 * position + 2]];
      const child = left && right && compareHeads(right, left) < 0 ? right : left;
      if (!child || compareHeads(child, top) >= 0) break;
      heap[position] = child;
      position = 2 * position + (child === left ? 1 : 2);
    }
    heap[position] = top;
  }
}

/** Gathers neighbours that belong together. */
export function* grouped<T>(items: Iterable<T>, together: (a: T, b: T) => boolean): Generator<[T, ...T[]]> {
  let group: [T, ...T[]] | undefined;
  for (const item of items) {
    if (group && together(group[0], item)) {
      group.push(item);
    } else {
      if (group) yield group;
      group = [item];
    }
  }
  if (group) yield group;
}

export function inDirection<T>(compare: (a: T, b: T) => number, descending: boolean): (a: T, b: T) => number {
  return descending ? (a, b) => compare(b, a) : compare;
}

/** Past this many rows, starting a new read is cheaper than stepping on. */
const STEPS_BEFORE_SEEKING = 32;

/** Steps through a set, and jumps over long stretches, so that a small set can be matched against a huge one. */
export class RowReader {
  head: Row | undefined;
  private rest: Iterator<Row>;
  private readonly compare: (a: Row, b: Row) => number;

  private constructor(
    private readonly context: Context,
    private readonly set: FqlSet,
    private readonly span: Span,
    rows: Iterable<Row>,
  ) {
    this.compare = inDirection(compareTerms, span.descending);
    this.rest = rows[Symbol.iterator]();
    this.head = nextOf(this.rest);
  }

  static open(context: Context, set: FqlSet, span: Span): RowReader | undefined {
    const rows = set.rows(context, span);
    return rows && new RowReader(context, set, span, rows);
  }

  /** Moves on to the first row that is not before `target`, or with `past` to the first that is after it. */
  skipTo(target: Row, past = false): void {
    for (let steps = 0; this.head && this.compare(this.head, target) < (past ? 1 : 0); steps++) {
      if (steps === STEPS_BEFORE_SEEKING && this.set.canSeek) this.reopenAt(target, past);
      this.head = nextOf(this.rest);
    }
  }

  /** The rows here that have the same terms as `target`. */
  take(target: Row): Row[] {
    const rows: Row[] = [];
    for (; this.head && this.compare(this.head, target) === 0; this.head = nextOf(this.rest))
      rows.push(this.head);
    return rows;
  }

  private reopenAt(target: Row, past: boolean): void {
    const { lower, upper, descending } = this.span;
    const bound = {
      cursor: target.terms,
      side: past === descending ? "before" : "after",
      termsOnly: true,
    } as const;
    const bounds = descending ? { upper: [...upper, bound] } : { lower: [...lower, bound] };
    const rows = this.set.rows(this.context, { ...this.span, ...bounds, expected: STEPS_BEFORE_SEEKING });
    this.rest = (rows ?? [])[Symbol.iterator]();
  }
}
