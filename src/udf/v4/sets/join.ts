import { END_OF_TIME, type Period } from "../../../db/tables/versions";
import { fields, Ref, type Value } from "../../../values/value";
import type { Context } from "../context";
import { identityOf } from "../values/equality";
import type { Event } from "../values/events";
import { held, mergedEvents } from "./histories";
import { filtered } from "./iterables";
import { MatchSet } from "./leaves";
import { distinctRows, RowReader } from "./row-reader";
import { byTermsOnly, type Directions, FqlSet, type Row, shareOf, type Span, wholeSet } from "./set";
import type { SetFunction } from "./views";

const SOURCE_BATCH = 256;

/**
 * The sets that the elements of another lead to, merged, with each value once. Any element may lead to the first
 * row, so the whole source is read; of each target, only as much as the page needs. A denied target is empty.
 */
export class JoinSet extends FqlSet {
  readonly directions: Directions | undefined;
  override readonly canSeek = false;

  constructor(
    context: Context,
    private readonly source: FqlSet,
    private readonly target: Ref | SetFunction<FqlSet>,
  ) {
    super();
    this.directions = target instanceof Ref ? new MatchSet(context, target, []).directions : undefined;
  }

  override describe(): Value {
    return fields({
      join: this.source,
      with: this.target instanceof Ref ? this.target : this.target.source(),
    });
  }

  override rows(reader: Context, span: Span): Iterable<Row> | undefined {
    const context = this.contextFor(reader);
    const sourceRows = this.source.rows(context, {
      ...wholeSet(SOURCE_BATCH),
      beyondFloor: span.beyondFloor,
    });
    if (!sourceRows) return undefined;
    const targets = elementsOf(sourceRows).map((terms) => this.targetOf(context, terms));
    const share = shareOf(byTermsOnly(span), Math.max(targets.length, 1));
    return distinctRows(RowReader.openAll(context, targets, share), span.descending);
  }

  /** The events of each target during the time that its element was in the source. */
  override events(reader: Context, period: Period): Iterable<Event> | undefined {
    const context = this.contextFor(reader);
    const since = this.source.events(context, { from: period.from, to: END_OF_TIME, descending: false });
    const present = this.source.rows({ ...context, at: undefined }, wholeSet(SOURCE_BATCH));
    if (!since || !present) return undefined;
    const streams = elementsOf(present, since).map((terms) =>
      // A row that goes in the same transaction as its element was still there just before.
      filtered(this.targetOf(context, terms).events(context, period) ?? [], ({ ts, added }) =>
        held(context, this.source, terms, added ? ts : ts - 1),
      ),
    );
    return mergedEvents(streams, period);
  }

  private contextFor(reader: Context): Context {
    return this.target instanceof Ref ? reader : this.target.contextFor(reader);
  }

  private targetOf(context: Context, terms: readonly Value[]): FqlSet {
    const { target } = this;
    if (target instanceof Ref) return new MatchSet(context, target, terms);
    return target.apply(context, terms.length === 1 ? (terms[0] as Value) : terms);
  }
}

/** The terms of some rows or events, each once. */
function elementsOf(...sequences: Iterable<Row | Event>[]): (readonly Value[])[] {
  const elements = new Map<string, readonly Value[]>();
  for (const sequence of sequences) for (const { terms } of sequence) elements.set(identityOf(terms), terms);
  return [...elements.values()];
}
