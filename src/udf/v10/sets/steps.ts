import { sameValue } from "../../../values/order";
import type { Value } from "../../../values/value";
import type { Context, ReadTime } from "../context";
import { packTime, unpackTime } from "../documents/doc";
import { typeMismatch } from "../errors";
import type { Span } from "../syntax/source";
import { Seen } from "../values/compare";
import type { FqlFunction } from "../values/functions";
import { IN_SET_FUNCTIONS, readOrderings, sorted } from "./ordering";
import {
  arrayRows,
  collect,
  DEFAULT_PAGE_SIZE,
  FqlSet,
  offsetOf,
  partsOf,
  type Row,
  type Scan,
  WHOLE,
} from "./set";

/** The sets that are made from other sets. The `kind` of each is the method that makes it. */

export abstract class Step extends FqlSet {
  constructor(readonly source: FqlSet) {
    super();
  }

  override get pageSize(): number {
    return this.source.pageSize;
  }
}

/** A step that runs functions. They read at the time, and fail at the place, of the call that made it. */
abstract class CallingStep<Callback extends Value> extends Step {
  readonly time: ReadTime | undefined;
  private readonly span: Span | undefined;

  constructor(
    { time, span }: Pick<Context, "time" | "span">,
    source: FqlSet,
    readonly callback: Callback,
  ) {
    super(source);
    this.time = time;
    this.span = span;
  }

  protected inside(context: Context): Context {
    return context
      .enter(this.span)
      .at(this.time ?? context.time)
      .limitedTo(IN_SET_FUNCTIONS);
  }

  override parts(): Value[] {
    return [this.source, this.callback, packTime(this.time)];
  }
}

/** Fewer rows than this are not worth a trip to the store, when some will be dropped. */
const LEAST_BATCH = 16;

export class WhereSet extends CallingStep<FqlFunction> {
  readonly kind = "where";

  static of(context: Context, source: FqlSet, predicate: FqlFunction): WhereSet {
    return new WhereSet(context, source, predicate.taking(context, "pred", 1));
  }

  override *rows(context: Context, scan: Scan): Generator<Row> {
    const inside = this.inside(context);
    for (const row of this.source.rows(context, {
      ...scan,
      expected: Math.max(scan.expected, LEAST_BATCH),
    })) {
      const value = row.value();
      if (this.callback.test(inside, value)) yield { position: row.position, value: () => value };
    }
  }
}

export class MapSet extends CallingStep<FqlFunction> {
  readonly kind = "map";

  override *rows(context: Context, scan: Scan): Generator<Row> {
    const inside = this.inside(context);
    for (const row of this.source.rows(context, scan))
      yield { position: row.position, value: () => this.callback.apply(inside, [row.value()]) };
  }
}

export class FlatMapSet extends CallingStep<FqlFunction> {
  readonly kind = "flatMap";

  override *rows(context: Context, scan: Scan): Generator<Row> {
    const inside = this.inside(context);
    const [outerFrom, innerFrom] = partsOf(context, scan.from);
    for (const outer of this.source.rows(context, { ...scan, from: outerFrom })) {
      const inner = this.callback.apply(inside, [outer.value()]);
      if (!(inner instanceof FqlSet)) throw typeMismatch(inside, "Set<Any>", inner);
      const from = outerFrom !== undefined && sameValue(outer.position, outerFrom) ? innerFrom : undefined;
      for (const row of inner.rows(context, { ...scan, from })) yield under(outer.position, row);
    }
  }
}

/** Each page sorts anew, so that its cursor holds none of the rows. */
export class OrderSet extends CallingStep<readonly Value[]> {
  readonly kind = "order";

  override rows(context: Context, scan: Scan): Iterable<Row> {
    const items = collect(context, this.source.values(context));
    const inOrder = sorted(this.inside(context), items, readOrderings(context, this.callback), scan.reversed);
    return arrayRows(context, inOrder, { ...scan, reversed: false });
  }
}

export class ReverseSet extends Step {
  readonly kind = "reverse";

  override rows(context: Context, scan: Scan): Iterable<Row> {
    return this.source.rows(context, { ...scan, reversed: !scan.reversed });
  }

  override parts(): Value[] {
    return [this.source];
  }
}

/** A step whose rows depend on those before them. To be read backward, it is held whole. */
abstract class ForwardStep extends Step {
  protected abstract forward(context: Context, scan: Scan): Iterable<Row>;

  override rows(context: Context, scan: Scan): Iterable<Row> {
    return scan.reversed
      ? arrayRows(context, collect(context, this.values(context)), scan)
      : this.forward(context, scan);
  }
}

export class TakeSet extends ForwardStep {
  readonly kind = "take";

  constructor(
    source: FqlSet,
    private readonly limit: number,
  ) {
    super(source);
  }

  protected override *forward(context: Context, scan: Scan): Generator<Row> {
    const [before = 0, from] = partsOf(context, scan.from);
    let taken = offsetOf(context, before);
    if (taken >= this.limit) return;
    for (const row of this.source.rows(context, {
      from,
      expected: Math.min(scan.expected, this.limit - taken),
    })) {
      yield under(taken, row);
      if (++taken === this.limit) return;
    }
  }

  override parts(): Value[] {
    return [this.source, this.limit];
  }
}

export class DropSet extends ForwardStep {
  readonly kind = "drop";

  constructor(
    source: FqlSet,
    private readonly amount: number,
  ) {
    super(source);
  }

  protected override *forward(context: Context, { from, expected }: Scan): Generator<Row> {
    let left = from === undefined ? Math.max(0, this.amount) : 0;
    for (const row of this.source.rows(context, { from, expected: expected + left }))
      if (left-- <= 0) yield row;
  }

  override parts(): Value[] {
    return [this.source, this.amount];
  }
}

export class DistinctSet extends ForwardStep {
  readonly kind = "distinct";

  protected override *forward(context: Context, { from = 0 }: Scan): Generator<Row> {
    const seen = new Seen(context);
    const start = offsetOf(context, from);
    let count = 0;
    for (const value of this.source.values(context, WHOLE))
      if (seen.add(value) && count++ >= start) yield { position: count - 1, value: () => value };
  }

  override parts(): Value[] {
    return [this.source];
  }
}

export class ConcatSet extends Step {
  readonly kind = "concat";

  constructor(
    source: FqlSet,
    private readonly other: FqlSet,
  ) {
    super(source);
  }

  override get pageSize(): number {
    return DEFAULT_PAGE_SIZE;
  }

  override *rows(context: Context, scan: Scan): Generator<Row> {
    context.spend(1);
    const [side = 0, from] = partsOf(context, scan.from);
    const start = offsetOf(context, side);
    const sets = scan.reversed ? [this.other, this.source] : [this.source, this.other];
    for (const [at, each] of sets.entries()) {
      if (at < start) continue;
      for (const row of each.rows(context, { ...scan, from: at === start ? from : undefined }))
        yield under(at, row);
    }
  }

  override parts(): Value[] {
    return [this.source, this.other];
  }
}

export class PageSizeSet extends Step {
  readonly kind = "pageSize";

  constructor(
    source: FqlSet,
    private readonly size: number,
  ) {
    super(source);
  }

  override get pageSize(): number {
    return this.size;
  }

  override rows(context: Context, scan: Scan): Iterable<Row> {
    return this.source.rows(context, scan);
  }

  override parts(): Value[] {
    return [this.source, this.size];
  }
}

function under(outer: Value, row: Row): Row {
  return { position: [outer, row.position], value: () => row.value() };
}

/** Undefined if `kind` is not that of a step. */
export function reviveStep(kind: string, [first, second, time]: readonly Value[]): FqlSet | undefined {
  const source = first as FqlSet;
  const origin = { time: unpackTime(time), span: undefined };
  switch (kind) {
    case "where":
      return new WhereSet(origin, source, second as FqlFunction);
    case "map":
      return new MapSet(origin, source, second as FqlFunction);
    case "flatMap":
      return new FlatMapSet(origin, source, second as FqlFunction);
    case "order":
      return new OrderSet(origin, source, second as Value[]);
    case "reverse":
      return new ReverseSet(source);
    case "take":
      return new TakeSet(source, second as number);
    case "drop":
      return new DropSet(source, second as number);
    case "distinct":
      return new DistinctSet(source);
    case "concat":
      return new ConcatSet(source, second as FqlSet);
    case "pageSize":
      return new PageSizeSet(source, second as number);
    default:
      return undefined;
  }
}
