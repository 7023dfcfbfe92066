import type { Value } from "../../../values/value";
import type { Context } from "../context";
import { arrayRows, FqlSet, numberedRows, type Row, type Scan } from "./set";

/** `array.toSet()`, and `Set.single`, which is a kind of its own because it can be the source of events. */
export class ArraySet extends FqlSet {
  override readonly followsRead: boolean;

  constructor(
    context: Context,
    readonly items: readonly Value[],
    readonly kind: "toSet" | "single" = "toSet",
  ) {
    super();
    this.followsRead = context.execution.hasRead;
  }

  override rows(context: Context, scan: Scan): Iterable<Row> {
    return arrayRows(context, this.items, scan);
  }

  override parts(): readonly Value[] {
    return this.items;
  }
}

export class SequenceSet extends FqlSet {
  readonly kind = "sequence";

  constructor(
    private readonly from: number,
    private readonly until: number,
  ) {
    super();
  }

  override rows(context: Context, scan: Scan): Iterable<Row> {
    return numberedRows(context, this.until - this.from, (offset) => BigInt(this.from + offset), scan);
  }

  override parts(): Value[] {
    return [this.from, this.until];
  }
}
