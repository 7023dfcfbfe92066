import { ALL_TIME, type Period } from "../../../db/tables/versions";
import { fields, Ref, type Value } from "../../../values/value";
import type { Context } from "../context";
import { identityOf } from "../values/equality";
import type { Event } from "../values/events";
import { holds, mergedEvents, termsOf } from "./algebra";
import { filtered, inDirection, merged } from "./iterables";
import { MatchSet } from "./leaves";
import { compareTerms, type Directions, FqlSet, type Row, type Span, wholeSet } from "./set";
import { byTermsOnly, type SetFunction } from "./views";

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

  override rows(context: Context, span: Span): Iterable<Row> | undefined {
    const sourceRows = this.source.rows(context, {
      ...wholeSet(SOURCE_BATCH),
      beyondFloor: span.beyondFloor,
    });
    if (!sourceRows) return undefined;
    const targets = Array.from(sourceRows, ({ terms }) => this.targetOf(context, terms));
    const share = {
      ...byTermsOnly(span),
      expected: Math.ceil(span.expected / Math.max(targets.length, 1)) + 1,
    };
    const streams = targets.map((target) => target.rows(context, share) ?? []);
    return (function* () {
      let last: Row | undefined;
      for (const [row] of merged(streams, inDirection(compareTerms, span.descending))) {
        if (!last || compareTerms(last, row) !== 0) yield row;
        last = row;
      }
    })();
  }

  /** The events of each target during the time that its element was in the source. */
  override events(context: Context, period: Period): Iterable<Event> | undefined {
    const sourceEvents = this.source.events(context, ALL_TIME);
    if (!sourceEvents) return undefined;
    const elements = new Map(Array.from(sourceEvents, (event) => [identityOf(termsOf(event)), event]));
    const streams = Array.from(elements.values(), (element) =>
      filtered(this.targetOf(context, termsOf(element)).events(context, period) ?? [], ({ ts }) =>
        holds(context, this.source, element, ts),
      ),
    );
    return mergedEvents(streams, period);
  }

  private targetOf(context: Context, terms: readonly Value[]): FqlSet {
    const { target } = this;
    if (target instanceof Ref) return new MatchSet(context, target, terms);
    return target.apply(context, terms.length === 1 ? (terms[0] as Value) : terms);
  }
}
