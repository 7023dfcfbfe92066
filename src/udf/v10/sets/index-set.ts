import { keyAfter } from "../../../db/indexes/entry";
import { cursorKey, cursorOf } from "../../../db/indexes/page";
import { isArray, isFields, Ref, type Value } from "../../../values/value";
import { type Context, READ, type ReadTime } from "../context";
import { Doc, packTime, unpackTime } from "../documents/doc";
import { toStored } from "../documents/writes";
import { invalidArgument } from "../errors";
import { toId } from "../parameters";
import { FqlSet, partsOf, type Row, type Scan } from "./set";

/** Each end is inclusive, and is a start of an entry's values followed by its ref, as they are stored. */
export interface Range {
  readonly from?: readonly Value[] | undefined;
  readonly to?: readonly Value[] | undefined;
}

export interface IndexRange extends Range {
  readonly collection: number;
  /** The id of an index that covers the collection. The collection's own id stands for all its documents. */
  readonly index: number;
  /** As they are stored. */
  readonly terms: readonly Value[];
}

/** The documents under some terms of an index, in its order. */
export class IndexSet extends FqlSet {
  readonly kind = "index";
  override readonly followsRead: boolean;

  constructor(
    context: Context,
    readonly range: IndexRange,
    readonly time: ReadTime | undefined = context.time,
  ) {
    super();
    this.followsRead = context.execution.hasRead && range.terms.length > 0;
  }

  override *rows(context: Context, { from: position, reversed = false, expected }: Scan): Generator<Row> {
    context.require(READ, "Reading a set");
    context.execution.hasRead = true;
    const { sets } = context.gate;
    const { collection, terms, ...range } = this.range;
    const index = sets.indexOn(collection, range.index);
    if (!index) return;
    const time = this.time ?? context.time;
    const resumed = position === undefined ? undefined : partsOf(context, position);
    const [low, high] = reversed ? [range.from, resumed ?? range.to] : [resumed ?? range.from, range.to];
    const window = {
      from: low && cursorKey(index.values, low),
      to: high && keyAfter(cursorKey(index.values, high)),
      descending: reversed,
      at: time?.micros,
      expected,
    };
    for (const entry of sets.rows(
      collection,
      index,
      terms,
      window,
      time?.isChosen ? "history_read" : "read",
    )) {
      const doc = new Doc(entry.ref, time);
      yield { position: cursorOf(entry), value: () => doc };
    }
  }

  override parts(): Value[] {
    const { collection, index, terms, from = null, to = null } = this.range;
    return [collection, index, terms, from, to, packTime(this.time)];
  }

  static revive(context: Context, [collection, index, terms, from, to, time]: readonly Value[]): IndexSet {
    const range = { collection, index, terms, from: from ?? undefined, to: to ?? undefined } as IndexRange;
    return new IndexSet(context.at(undefined), range, unpackTime(time));
  }
}

/** Reads `{from, to}` for an index with that many values. With none, the range is one of ids. */
export function readRange(context: Context, given: Value, collection: number, valueCount: number): Range {
  const refuse = (reason: string): never => {
    throw invalidArgument(context, "range", reason);
  };
  if (!isFields(given) || !(given.has("from") || given.has("to")))
    return refuse("should be an object contining `{ from }`, `{ to }`, or `{ from, to }` fields");
  const bound = (end: string): Value[] | undefined => {
    const value = given.get(end);
    if (value === undefined) return undefined;
    if (valueCount === 0) {
      if (value instanceof Doc) return [value.ref];
      const id = toId(value) ?? refuse(`The \`${end}\` field must be a document id.`);
      return [new Ref(context.gate.databaseId, collection, id)];
    }
    const values = isArray(value) && valueCount > 1 ? value : [value];
    if (values.length > valueCount) refuse(`The field \`${end}\` can have at most ${valueCount} values`);
    return toStored(context, values) as Value[];
  };
  return { from: bound("from"), to: bound("to") };
}
