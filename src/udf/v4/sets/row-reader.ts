import type { Context } from "../context";
import { inDirection, mapped, merged, nextOf } from "./iterables";
import { type Bound, boundAt, compareTerms, type FqlSet, isAhead, type Row, type Span, spanOf } from "./set";

/** Past this many rows, starting a new read is cheaper than stepping on. */
const STEPS_BEFORE_SEEKING = 16;

/**
 * Steps through a set, and jumps over long stretches, so that a small set can be matched against a huge one.
 * A run is the rows that have equal terms.
 */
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

  /** Readers of those sets that the caller may open. */
  static openAll(context: Context, sets: readonly FqlSet[], span: Span): RowReader[] {
    return sets.map((set) => RowReader.open(context, set, span)).filter((reader) => reader !== undefined);
  }

  isIn(run: Row): boolean {
    return this.head !== undefined && compareTerms(this.head, run) === 0;
  }

  /** Gives the head, and moves on when the next is asked for, as long as the run lasts. */
  *rowsIn(run: Row): Generator<Row> {
    while (this.isIn(run)) {
      yield this.head as Row;
      this.step();
    }
  }

  /** Gives the head at the start of each run. What is left unread of one is skipped. */
  *runs(): Generator<Row> {
    for (let run; (run = this.head);) {
      yield run;
      this.skipPast(run);
    }
  }

  step(): void {
    this.head = nextOf(this.rest);
  }

  skipTo(run: Row): void {
    this.skip(
      (row) => this.compare(row, run) < 0,
      () => [boundAt(run.terms, this.span.descending ? "after" : "before")],
    );
  }

  skipPast(run: Row): void {
    this.skip(
      (row) => this.compare(row, run) <= 0,
      () => [this.endOf(run)],
    );
  }

  /** Within a run, moves on to where a narrower span starts. */
  skipToStartOf(span: Span, run: Row): void {
    this.skip(
      (row) => this.isIn(run) && isAhead(span, row),
      () => (span.descending ? span.upper : span.lower),
    );
  }

  /** The first row of the head's run in the set's own order, whichever way it is read. It may move the head. */
  firstOfRun(): Row {
    const run = this.head as Row;
    if (!this.span.descending) return run;
    let first = run;
    let steps = 0;
    for (first of this.rowsIn(run)) {
      if (++steps < STEPS_BEFORE_SEEKING || !this.set.canSeek) continue;
      const [found = first] = this.set.rows(this.context, { ...this.span, ...spanOf(run.terms) }) ?? [];
      this.reopen([this.endOf(run)]);
      return found;
    }
    return first;
  }

  private endOf(run: Row): Bound {
    return boundAt(run.terms, this.span.descending ? "before" : "after");
  }

  private skip(isSkipped: (row: Row) => boolean, destination: () => readonly Bound[]): void {
    for (let steps = 0; this.head && isSkipped(this.head); steps++) {
      if (steps === STEPS_BEFORE_SEEKING && this.set.canSeek) this.reopen(destination());
      else this.step();
    }
  }

  private reopen(start: readonly Bound[]): void {
    const { span } = this;
    const bounds = span.descending
      ? { upper: [...span.upper, ...start] }
      : { lower: [...span.lower, ...start] };
    // Enough that the next long skip needs no second batch before it seeks.
    const rows = this.set.rows(this.context, { ...span, ...bounds, expected: STEPS_BEFORE_SEEKING + 4 });
    this.rest = (rows ?? [])[Symbol.iterator]();
    this.step();
  }
}

/** The readers that have one run, each standing at its start. */
export interface SharedRun {
  readonly run: Row;
  readonly holders: readonly [RowReader, ...RowReader[]];
}

/** Each run that any of the readers has, in order. */
export function* runsOf(readers: readonly RowReader[], descending: boolean): Generator<SharedRun> {
  const starts = readers.map((reader) => mapped(reader.runs(), (run) => [run, reader] as const));
  const compare = inDirection(compareTerms, descending);
  for (const equals of merged(starts, ([a], [b]) => compare(a, b)))
    yield { run: equals[0][0], holders: equals.map(([, reader]) => reader) as [RowReader] };
}

/** One row for each run. */
export function* distinctRows(readers: readonly RowReader[], descending: boolean): Generator<Row> {
  for (const { holders } of runsOf(readers, descending)) yield holders[0].firstOfRun();
}
