import { invalidArgument } from "../../../db/errors";
import { compareEntryEvents } from "../../../db/indexes/events";
import type { Period } from "../../../db/tables/versions";
import { fields, type Value } from "../../../values/value";
import type { Context } from "../context";
import { identityOf } from "../values/equality";
import { Event } from "../values/events";
import { filtered, grouped, inDirection, mapped, merged, RowReader } from "./iterables";
import { isWithin, listOrSingle } from "./leaves";
import { type Bound, compareTerms, type Directions, FqlSet, type Row, type Span } from "./set";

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
    const conflicts = ({ directions = [], isHistory }: FqlSet): boolean =>
      isHistory !== this.isHistory ||
      directions.some((each, column) => each !== (this.directions?.[column] ?? each));
    if (sets.some(conflicts)) throw invalidArgument("Sets are not compatible.");
  }

  override describe(): Value {
    return fields({ [this.name]: listOrSingle(this.sets) });
  }

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    // A cursor may fall among rows with equal values, and all of those count.
    const widen = (bounds: readonly Bound[], side: Bound["side"]): Bound[] =>
      bounds.map((bound) => (bound.termsOnly ? bound : { cursor: bound.cursor, side, termsOnly: true }));
    const groups = this.groups(context, {
      ...span,
      lower: widen(span.lower, "before"),
      upper: widen(span.upper, "after"),
    });
    return (
      groups &&
      (function* () {
        for (const group of groups) for (const row of group) if (isWithin(row, span)) yield row;
      })()
    );
  }

  /** The rows of the result, those with equal values together. */
  protected abstract groups(context: Context, span: Span): Iterable<readonly Row[]> | undefined;

  /** The events of the operands that the caller may open, each event once. */
  protected operandEvents(context: Context, period: Period): Iterable<Event> | undefined {
    const streams = this.sets
      .map((set) => set.events(context, period))
      .filter((events) => events !== undefined);
    return streams.length > 0 ? mergedEvents(streams, period) : undefined;
  }

  /** Those events of the operands by which an element entered or left the result. */
  protected changesOfMembership(context: Context, period: Period): Iterable<Event> | undefined {
    const events = this.operandEvents(context, period);
    if (!events) return undefined;
    const sameMoment = grouped(events, (a, b) => a.ts === b.ts);
    const held = (event: Event, at: number): boolean => holds(context, this, event, at);
    return (function* () {
      for (const moment of sameMoment) {
        const seen = new Set<string>();
        const changes = moment.flatMap((event) => {
          const identity = identityOf(termsOf(event));
          if (seen.has(identity)) return [];
          seen.add(identity);
          const added = held(event, event.ts);
          return added === held(event, event.ts - 1)
            ? []
            : [Event.ofEntry({ ts: event.ts, ref: event.ref, values: event.values, added })];
        });
        yield* changes.sort(inDirection(compareEntryEvents, period.descending));
      }
    })();
  }
}

export function mergedEvents(streams: readonly Iterable<Event>[], { descending }: Period): Iterable<Event> {
  const all = merged(streams, inDirection<Event>(compareEntryEvents, descending));
  return mapped(
    grouped(all, ([a], [b]) => compareEntryEvents(a, b) === 0),
    ([[event]]) => event,
  );
}

export function termsOf({ values, ref }: Event): readonly Value[] {
  return values.length > 0 ? values : [ref];
}

/** Whether a set held an event's element at some time. Before the kept history, only what has lasted counts. */
export function holds(context: Context, set: FqlSet, event: Event, at: number): boolean {
  const bound = (side: Bound["side"]): Bound[] => [{ cursor: termsOf(event), side, termsOnly: true }];
  const span = {
    lower: bound("before"),
    upper: bound("after"),
    descending: false,
    expected: 1,
    beyondFloor: true,
  };
  const [row] = set.rows({ ...context, at }, span) ?? [];
  return row !== undefined;
}

/** The rows of one of several groups, as having come from all of them. */
function standingFor(chosen: readonly Row[], groups: readonly (readonly Row[])[]): readonly Row[] {
  if (groups.length === 1) return chosen;
  const sources = [...new Set(groups.flatMap(([row]) => row?.sources ?? []))];
  return chosen.map((row) => row.from(sources));
}

/** An element occurs as often as in the operand that has it most. Operands that are denied are left out. */
export class UnionSet extends Combination {
  constructor(sets: readonly [FqlSet, ...FqlSet[]]) {
    super("union", sets);
  }

  protected override groups(context: Context, span: Span): Iterable<readonly Row[]> | undefined {
    const streams = this.sets.map((set) => set.rows(context, span)).filter((rows) => rows !== undefined);
    if (streams.length === 0) return undefined;
    const all = merged(streams, inDirection(compareTerms, span.descending));
    return mapped(
      grouped(all, ([a], [b]) => compareTerms(a, b) === 0),
      (equals) => {
        const groups = [...grouped(equals, (a, b) => a[1] === b[1])].map((group) =>
          group.map(([row]) => row),
        );
        return standingFor(
          groups.reduce((most, group) => (group.length > most.length ? group : most)),
          groups,
        );
      },
    );
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    return this.operandEvents(context, period);
  }
}

/** An element occurs as often as in the operand that has it least. Operands that are denied are left out. */
export class IntersectionSet extends Combination {
  constructor(sets: readonly [FqlSet, ...FqlSet[]]) {
    super("intersection", sets);
  }

  protected override groups(context: Context, span: Span): Iterable<readonly Row[]> | undefined {
    const readers = this.sets
      .map((set) => RowReader.open(context, set, span))
      .filter((reader) => reader !== undefined);
    if (readers.length === 0) return undefined;
    const compare = inDirection(compareTerms, span.descending);
    return (function* () {
      for (;;) {
        const heads = readers.map(({ head }) => head);
        if (!heads.every((head) => head !== undefined)) return;
        const furthest = heads.reduce((a, b) => (compare(a, b) >= 0 ? a : b));
        if (heads.every((head) => compare(head, furthest) === 0)) {
          const groups = readers.map((reader) => reader.take(furthest));
          yield standingFor(
            groups.reduce((least, group) => (group.length < least.length ? group : least)),
            groups,
          );
        } else {
          for (const reader of readers) reader.skipTo(furthest);
        }
      }
    })();
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    return this.changesOfMembership(context, period);
  }
}

/** What the first operand has and no other does. Any other that is denied counts as empty. */
export class DifferenceSet extends Combination {
  constructor(sets: readonly [FqlSet, ...FqlSet[]]) {
    super("difference", sets);
  }

  protected override groups(context: Context, span: Span): Iterable<readonly Row[]> | undefined {
    const [first, ...others] = this.sets;
    const rows = first.rows(context, span);
    if (!rows) return undefined;
    const readers = others
      .map((set) => RowReader.open(context, set, span))
      .filter((reader) => reader !== undefined);
    const isAbsent = (row: Row): boolean =>
      readers.every((reader) => {
        reader.skipTo(row);
        return !reader.head || compareTerms(reader.head, row) !== 0;
      });
    return mapped(filtered(rows, isAbsent), (row) => [row]);
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    return this.sets[0].events(context, period) && this.changesOfMembership(context, period);
  }
}
