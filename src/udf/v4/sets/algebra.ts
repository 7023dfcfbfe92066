import { invalidArgument } from "../../../db/errors";
import type { Period } from "../../../db/tables/versions";
import { fields, type Value } from "../../../values/value";
import type { Context } from "../context";
import type { Event } from "../values/events";
import { changesOfMembership, mergedEvents } from "./histories";
import { inDirection } from "./iterables";
import { listOrSingle } from "./leaves";
import { RowReader, runsOf, type SharedRun } from "./row-reader";
import {
  type Bound,
  boundAt,
  comparePrefixes,
  compareTerms,
  type Directions,
  FqlSet,
  isAhead,
  isBehind,
  Row,
  shareOf,
  type Span,
} from "./set";

/**
 * Union, intersection and difference. They take rows with equal values for the same element, whatever their
 * documents, which is what lets two indexes over a link collection be intersected.
 */
abstract class Combination extends FqlSet {
  readonly directions: Directions | undefined;
  override readonly isHistory: boolean;
  override readonly canSeek: boolean;

  constructor(
    private readonly name: string,
    protected readonly sets: readonly [FqlSet, ...FqlSet[]],
  ) {
    super();
    this.isHistory = sets[0].isHistory;
    this.canSeek = sets.every(({ canSeek }) => canSeek);
    this.directions = sets.find(({ directions }) => directions)?.directions;
    if (sets.some((set, position) => position > 0 && !areCompatible(sets[position - 1] as FqlSet, set)))
      throw invalidArgument("Sets are not compatible.");
  }

  override describe(): Value {
    return fields({ [this.name]: listOrSingle(this.sets) });
  }

  /** The events of the operands that the caller may open. */
  protected operandEvents(context: Context, period: Period): Iterable<Event> | undefined {
    const streams = this.sets
      .map((set) => set.events(context, period))
      .filter((events) => events !== undefined);
    return streams.length > 0 ? mergedEvents(streams, period) : undefined;
  }
}

/** Their values must run the same way. The order of documents among equal values does not count. */
function areCompatible(a: FqlSet, b: FqlSet): boolean {
  const [left = [], right = []] = [a, b].map(({ directions }) => directions?.with(-1, false));
  return a.isHistory === b.isHistory && left.every((each, column) => each === (right[column] ?? each));
}

/** A cursor may fall within a run, and how many rows each operand has before it counts. */
function wholeRuns(span: Span): Span {
  const widen = (bounds: readonly Bound[], side: Bound["side"]): Bound[] =>
    bounds.map((bound) => (bound.termsOnly ? bound : boundAt(bound.cursor, side)));
  return { ...span, lower: widen(span.lower, "before"), upper: widen(span.upper, "after") };
}

/** The rows of a sorted sequence that lie within the span. */
function* clipped(rows: Iterable<Row>, span: Span): Generator<Row> {
  for (const row of rows) {
    if (isBehind(span, row)) return;
    if (!isAhead(span, row)) yield row;
  }
}

/** Makes the rows of a run that several operands have look alike, so that their cursors fall into one order. */
function merger(heads: readonly Row[]): (row: Row) => Row {
  const { directions, values } = heads.reduce((a, b) => (a.values.length > 0 ? a : b));
  const sources = sourcesOf(heads);
  return (row) => new Row(values.length > 0 ? row.terms : row.values, row.ref, directions, sources);
}

function sourcesOf(rows: readonly Row[]): FqlSet[] {
  return [...new Set(rows.flatMap(({ sources }) => sources))];
}

function headsOf(readers: readonly RowReader[]): Row[] {
  return readers.map(({ head }) => head as Row);
}

function compareDocuments(a: Row, b: Row): number {
  return comparePrefixes([a.ref], [b.ref], a.directions.slice(-1));
}

function earlier(a: Row, b: Row): Row {
  return compareDocuments(a, b) <= 0 ? a : b;
}

/**
 * An element occurs as often as in the operand that has it most. Its nth row is the earliest of the operands' nth
 * rows, which can be told without counting them to the end. Operands that are denied are left out.
 */
export class UnionSet extends Combination {
  constructor(sets: readonly [FqlSet, ...FqlSet[]]) {
    super("union", sets);
  }

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    const readers = RowReader.openAll(context, this.sets, shareOf(wholeRuns(span), this.sets.length));
    if (readers.length === 0) return undefined;
    function* rows(): Generator<Row> {
      for (const run of runsOf(readers, span.descending)) yield* unionOf(run, span);
    }
    return clipped(rows(), span);
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    return this.operandEvents(context, period);
  }
}

function* unionOf({ run, holders }: SharedRun, span: Span): Generator<Row> {
  const heads = headsOf(holders);
  const merge = holders.length > 1 ? merger(heads) : (row: Row) => row;
  const sameWay = heads.every(({ directions }) => directions.at(-1) === run.directions.at(-1));
  if (holders.length > 1 && (span.descending || !sameWay)) {
    // Rows are numbered from the start of the run, which here is not where the reading starts.
    const rows: Row[] = [];
    for (const holder of holders) {
      const own = Array.from(holder.rowsIn(run), merge).sort(compareDocuments);
      own.forEach((row, n) => (rows[n] = earlier(rows[n] ?? row, row)));
    }
    yield* span.descending ? rows.reverse() : rows;
    return;
  }
  let left: readonly RowReader[] = holders;
  while (left.length > 1) {
    yield merge(headsOf(left).reduce(earlier));
    for (const holder of left) holder.step();
    left = left.filter((holder) => holder.isIn(run));
  }
  for (const holder of left) {
    holder.skipToStartOf(span, run);
    for (const row of holder.rowsIn(run)) yield merge(row);
  }
}

/**
 * An element occurs as often as in the operand that has it least, with the documents of the first operand.
 * Operands that are denied are left out.
 */
export class IntersectionSet extends Combination {
  constructor(sets: readonly [FqlSet, ...FqlSet[]]) {
    super("intersection", sets);
  }

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    const readers = RowReader.openAll(context, this.sets, wholeRuns(span));
    if (readers.length === 0) return undefined;
    const compare = inDirection(compareTerms, span.descending);
    function* rows(): Generator<Row> {
      while (readers.every(({ head }) => head)) {
        const run = headsOf(readers).reduce((a, b) => (compare(a, b) >= 0 ? a : b));
        if (readers.every((reader) => reader.isIn(run))) {
          yield* intersectionOf(run, readers, span.descending);
          for (const reader of readers) reader.skipPast(run);
        } else {
          for (const reader of readers) reader.skipTo(run);
        }
      }
    }
    return clipped(rows(), span);
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    const events = this.operandEvents(context, period);
    return events && changesOfMembership(context, this, events, period);
  }
}

function* intersectionOf(run: Row, readers: readonly RowReader[], descending: boolean): Generator<Row> {
  const [first, ...others] = readers as [RowReader, ...RowReader[]];
  const sources = sourcesOf(headsOf(readers));
  function* paired(own: Iterable<Row>): Generator<Row> {
    for (const row of own) {
      if (!others.every((other) => other.isIn(run))) return;
      yield new Row(row.values, row.ref, row.directions, sources);
      for (const other of others) other.step();
    }
  }
  // The rows that count are those at the start of the run, so reading backward has to get there first.
  yield* descending ? [...paired([...first.rowsIn(run)].reverse())].reverse() : paired(first.rowsIn(run));
}

/** What the first operand has and no other does. Any other that is denied counts as empty. */
export class DifferenceSet extends Combination {
  constructor(sets: readonly [FqlSet, ...FqlSet[]]) {
    super("difference", sets);
  }

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    const first = RowReader.open(context, this.sets[0], span);
    if (!first) return undefined;
    const others = RowReader.openAll(context, this.sets.slice(1), wholeRuns(span));
    return (function* () {
      for (const run of first.runs()) if (!others.some(holds(run))) yield* first.rowsIn(run);
    })();
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    const events = this.sets[0].events(context, period) && this.operandEvents(context, period);
    return events && changesOfMembership(context, this, events, period);
  }
}

function holds(run: Row): (reader: RowReader) => boolean {
  return (reader) => {
    reader.skipTo(run);
    return reader.isIn(run);
  };
}
