import { invalidArgument, type QueryError } from "../../../db/errors";
import type { Period } from "../../../db/tables/versions";
import { compareValues } from "../../../values/order";
import { fields, isFields, type Ref, Transient, type Value } from "../../../values/value";
import type { Context } from "../context";
import type { Event } from "../values/events";

/** For each value of a row, and last for its ref: whether it sorts from high to low. */
export type Directions = readonly boolean[];

/** An element of a set. Sets are in the order of their values, and then of their documents. */
export class Row {
  constructor(
    readonly values: readonly Value[],
    readonly ref: Ref,
    readonly directions: Directions,
    /** The simple sets that it came from. */
    readonly sources: readonly FqlSet[],
  ) {}

  /** What identifies it to the set operators: its values, or else its document. */
  get terms(): readonly Value[] {
    return this.values.length > 0 ? this.values : [this.ref];
  }

  /** What a query sees of it. */
  get element(): Value {
    return this.values.length > 1
      ? this.values
      : this.values.length === 1
        ? (this.values[0] as Value)
        : this.ref;
  }

  cursor(): Value[] {
    return [...this.values, this.ref];
  }
}

/** Compares as far as the shorter one goes. */
export function comparePrefixes(a: readonly Value[], b: readonly Value[], directions: Directions): number {
  for (let column = 0; column < a.length && column < b.length; column++) {
    const order = compareValues(a[column] as Value, b[column] as Value);
    if (order !== 0) return directions[column] ? -order : order;
  }
  return 0;
}

export function compareTerms(a: Row, b: Row): number {
  const [left, right] = [a.terms, b.terms];
  return comparePrefixes(left, right, a.directions) || left.length - right.length;
}

/** A place between rows: just before, or just after, all those whose cursors begin with this one. */
export interface Bound {
  readonly cursor: readonly Value[];
  readonly side: "before" | "after";
  /** Whether to disregard the ref that may follow the values. */
  readonly termsOnly?: boolean;
}

/** The rows to read: those past every lower bound and short of every upper one. */
export interface Span {
  readonly lower: readonly Bound[];
  readonly upper: readonly Bound[];
  readonly descending: boolean;
  /** How many rows the reader is likely to want. */
  readonly expected: number;
  /** Whether to keep rows whose documents the caller may not read. The reader must not show them. */
  readonly unfiltered?: boolean;
  /** Whether a time before the kept history reads the start of it, instead of failing. */
  readonly beyondFloor?: boolean;
}

export function wholeSet(expected: number, descending = false): Span {
  return { lower: [], upper: [], descending, expected };
}

export function boundAt(terms: readonly Value[], side: Bound["side"]): Bound {
  return { cursor: terms, side, termsOnly: true };
}

/** For finding the first row that has these terms. */
export function spanOf(terms: readonly Value[]): Span {
  return { ...wholeSet(1), lower: [boundAt(terms, "before")], upper: [boundAt(terms, "after")] };
}

/** The span for each of several sets whose rows are merged. */
export function shareOf(span: Span, sets: number): Span {
  return { ...span, expected: Math.ceil(span.expected / sets) + 1 };
}

/** With one row for each value, a cursor's ref tells nothing. */
export function byTermsOnly(span: Span): Span {
  const loosen = ({ cursor, side }: Bound): Bound => boundAt(cursor, side);
  return { ...span, lower: span.lower.map(loosen), upper: span.upper.map(loosen) };
}

function isPast(row: Row, { cursor, side, termsOnly }: Bound): boolean {
  const order = comparePrefixes(termsOnly ? row.terms : row.cursor(), cursor, row.directions);
  return order > 0 || (order === 0 && side === "before");
}

function isBelow({ lower }: Span, row: Row): boolean {
  return lower.some((bound) => !isPast(row, bound));
}

function isAbove({ upper }: Span, row: Row): boolean {
  return upper.some((bound) => isPast(row, bound));
}

/** Whether, in the direction of reading, the span has yet to begin at this row. */
export function isAhead(span: Span, row: Row): boolean {
  return span.descending ? isAbove(span, row) : isBelow(span, row);
}

/** Whether, in the direction of reading, the span has ended by this row. */
export function isBehind(span: Span, row: Row): boolean {
  return span.descending ? isBelow(span, row) : isAbove(span, row);
}

/** A lazy set. Reading it gives undefined if the caller may not open it. */
export abstract class FqlSet extends Transient {
  /** Undefined if it is not known until the set is read. */
  abstract readonly directions: Directions | undefined;

  /** Whether its elements are events rather than rows. */
  readonly isHistory: boolean = false;

  /** Whether reading it anew from some bound costs little. */
  readonly canSeek: boolean = true;

  /** Whether it is made from other sets. */
  readonly isComposite: boolean = true;

  /** The call that makes it, or the ref that stands for it. */
  abstract describe(): Value;

  abstract rows(context: Context, span: Span): Iterable<Row> | undefined;

  /** In the order of `compareEvents`. */
  events(_context: Context, _period: Period): Iterable<Event> | undefined {
    throw noHistory();
  }

  override toPlain(): Value {
    const description = this.describe();
    return isFields(description) ? fields({ "@set": description }) : description;
  }
}

export function noHistory(): QueryError {
  return invalidArgument("Set does not support events history.");
}
