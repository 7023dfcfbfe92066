import type { Index } from "../../../db/indexes/definition";
import { keyAfter } from "../../../db/indexes/entry";
import { cursorKey } from "../../../db/indexes/page";
import type { Period } from "../../../db/tables/versions";
import { fields, type Ref, type Value } from "../../../values/value";
import { type Context, READ, requireEffect } from "../context";
import { Event } from "../values/events";
import { filtered, mapped } from "./iterables";
import { type Bound, type Directions, FqlSet, isAhead, isBehind, Row, type Span } from "./set";

/** The sets that read the store. */

const ASCENDING: Directions = [false];

/** The entries of an index under some terms. */
abstract class StoredSet extends FqlSet {
  readonly directions: Directions;
  override readonly isComposite = false;

  protected constructor(
    /** An index, or a collection for all its documents. */
    readonly source: Ref,
    readonly terms: readonly Value[],
    private readonly columns: Index["values"],
  ) {
    super();
    this.directions = [...columns.map(({ reverse }) => reverse), false];
  }

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    requireEffect(context, READ);
    const { descending, expected, unfiltered, beyondFloor } = span;
    const keys = (bounds: readonly Bound[]): Buffer[] =>
      bounds.map((bound) => this.keyOf(bound)).sort((a, b) => a.compare(b));
    const window = {
      from: keys(span.lower).at(-1),
      to: keys(span.upper)[0],
      descending,
      expected,
      at: context.at,
      beyondFloor,
    };
    const [entries] = context.gate.sets.entries(this.source, [this.terms], window, unfiltered);
    const sources = [this];
    return entries && mapped(entries, ({ values, ref }) => new Row(values, ref, this.directions, sources));
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    requireEffect(context, READ);
    const events = context.gate.sets.events(this.source, this.terms, period);
    return events && mapped(events, (event) => Event.ofEntry(event).from([this]));
  }

  private keyOf({ cursor, side, termsOnly }: Bound): Buffer {
    const { columns } = this;
    const key = cursorKey(
      columns,
      termsOnly && columns.length > 0 ? cursor.slice(0, columns.length) : cursor,
    );
    return side === "before" ? key : keyAfter(key);
  }
}

export class MatchSet extends StoredSet {
  constructor({ gate }: Context, index: Ref, terms: readonly Value[]) {
    super(index, terms, gate.sets.index(index).values);
  }

  override describe(): Value {
    return fields({ match: this.source, terms: listOrSingle(this.terms) });
  }
}

export class CollectionSet extends StoredSet {
  /** @param isBare whether it was written as the collection's ref alone, like `Keys()` */
  constructor(
    collection: Ref,
    readonly isBare: boolean,
  ) {
    super(collection, [], []);
  }

  /** `Documents` is never refused, only filtered. */
  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    return super.rows(context, span) ?? (this.isBare ? undefined : []);
  }

  override describe(): Value {
    return this.isBare ? this.source : fields({ documents: this.source });
  }
}

/** One document as a set, with the history of its versions. Reading either takes the right to read history. */
export class DocumentSet extends FqlSet {
  readonly directions = ASCENDING;
  override readonly isComposite = false;

  constructor(readonly ref: Ref) {
    super();
  }

  override describe(): Value {
    return this.ref;
  }

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    requireEffect(context, READ);
    const exists = context.gate.history.exists(this.ref, context.at, span.beyondFloor);
    if (exists === undefined) return undefined;
    const row = new Row([], this.ref, ASCENDING, [this]);
    return exists && !isAhead(span, row) && !isBehind(span, row) ? [row] : [];
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    requireEffect(context, READ);
    const changes = context.gate.history.changes(this.ref, period);
    return changes && mapped(changes, (change) => Event.ofChange(change).from([this]));
  }
}

/** Its history is the document's coming and going, without its updates. */
export class SingletonSet extends DocumentSet {
  override describe(): Value {
    return fields({ singleton: this.ref });
  }

  override events(context: Context, period: Period): Iterable<Event> | undefined {
    const events = super.events(context, period);
    const notUpdates = events && filtered(events, ({ action }) => action.name !== "update");
    return notUpdates && mapped(notUpdates, (event) => Event.ofEntry(event).from([this]));
  }
}

/** As Fauna showed terms and bounds: one alone, several as an array, and none not at all. */
export function listOrSingle(values: readonly Value[]): Value | undefined {
  return values.length > 1 ? values : values[0];
}
