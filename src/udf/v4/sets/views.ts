import type { Period } from "../../../db/tables/versions";
import { fields, type Lambda, type Value } from "../../../values/value";
import type { Context } from "../context";
import type { Event } from "../values/events";
import { filtered, mapped } from "./iterables";
import { listOrSingle } from "./leaves";
import { distinctRows, RowReader } from "./row-reader";
import { type Bound, byTermsOnly, type Directions, FqlSet, Row, type Span } from "./set";

/** A set made from one other. */
abstract class View extends FqlSet {
  readonly directions: Directions | undefined;
  override readonly isHistory: boolean;
  override readonly canSeek: boolean;

  constructor(protected readonly source: FqlSet) {
    super();
    this.directions = source.directions;
    this.isHistory = source.isHistory;
    this.canSeek = source.canSeek;
  }
}

export class EventsSet extends View {
  override readonly isHistory = true;

  override describe(): Value {
    return fields({ events: this.source });
  }

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    return this.source.rows(context, span);
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    const events = this.source.events(context, period);
    return this.source.isComposite ? events : events && mapped(events, (event) => event.from([this]));
  }
}

/** Both ends are inclusive, and may be prefixes. */
export class RangeSet extends View {
  constructor(
    source: FqlSet,
    private readonly from: readonly Value[],
    private readonly to: readonly Value[],
  ) {
    super(source);
  }

  override describe(): Value {
    return fields({
      range: this.source,
      from: listOrSingle(this.from) ?? [],
      to: listOrSingle(this.to) ?? [],
    });
  }

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    return this.source.rows(context, {
      ...span,
      // Whether a hidden row lies in a range would give its values away.
      unfiltered: false,
      lower: [...span.lower, { cursor: this.from, side: "before" }],
      upper: [...span.upper, { cursor: this.to, side: "after" }],
    });
  }
}

export class ReverseSet extends View {
  override readonly directions: Directions | undefined;

  constructor(source: FqlSet) {
    super(source);
    this.directions = source.directions && flipped(source.directions);
  }

  override describe(): Value {
    return fields({ reverse: this.source });
  }

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    const mirror = (bound: Bound): Bound => ({
      ...bound,
      side: bound.side === "before" ? "after" : "before",
    });
    const mirrored = {
      lower: span.upper.map(mirror),
      upper: span.lower.map(mirror),
      descending: !span.descending,
    };
    const rows = this.source.rows(context, { ...span, ...mirrored });
    const sources = [this];
    // Fauna gave a reversed set of bare refs each ref as its value too, which shows in its cursors.
    return rows && mapped(rows, (row) => new Row(row.terms, row.ref, flipped(row.directions), sources));
  }
}

function flipped(directions: Directions): Directions {
  return (directions.length === 1 ? [...directions, ...directions] : directions).map((each) => !each);
}

export class DistinctSet extends View {
  override describe(): Value {
    return fields({ distinct: this.source });
  }

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    const reader = RowReader.open(context, this.source, byTermsOnly(span));
    return reader && distinctRows([reader], span.descending);
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    return this.source.events(context, period);
  }
}

/** A lambda that a set holds on to. */
export interface SetFunction<Result> {
  readonly source: () => Lambda;
  /** What the set's source is read under, and the lambda applied. */
  readonly contextFor: (reader: Context) => Context;
  readonly apply: (context: Context, element: Value) => Result;
}

/** The lambda sees only rows that the caller may read. */
export class FilterSet extends View {
  constructor(
    source: FqlSet,
    private readonly predicate: SetFunction<boolean>,
  ) {
    super(source);
  }

  override describe(): Value {
    return fields({ filter: this.predicate.source(), collection: this.source });
  }

  override rows(reader: Context, span: Span): Iterable<Row> | undefined {
    const context = this.predicate.contextFor(reader);
    const rows = this.source.rows(context, { ...span, unfiltered: false });
    return rows && filtered(rows, (row) => this.predicate.apply(context, row.element));
  }
}
