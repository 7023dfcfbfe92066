import type { Found, OpenSet } from "../../auth/gate/search-access";
import type { Index } from "../../db/indexes/definition";
import type { Limits, Narrowing } from "./narrowing";
import { BY_ID, type Comparator, comparing, FirstRows, type Row, type SortKey } from "./order";
import { EVERYTHING, intersect, isPoint, onward, point, type Range } from "./ranges";
import { drain, race, type Stream, type Task } from "./tasks";

/** The ways into a list. Every index has the same documents, each in the order of one path and then of the id. */
export interface Access {
  readonly narrowing: Narrowing;
  /** By path, that of the list's own index included. */
  readonly indexes: ReadonlyMap<string, Index>;
  readonly ownPath: string;
  /** Whether the list's own index may have a document twice. */
  readonly ownRepeats: boolean;
  readonly at: number | undefined;
}

/** The place at which a page starts. */
export interface Bound {
  readonly parts: readonly Buffer[];
  readonly inclusive: boolean;
}

/** Some ranges of one index. */
interface Reading {
  readonly path: string;
  readonly ranges: readonly Range[];
  readonly descending?: boolean;
}

/** The first batch of a count, and the least one of any scan. */
const COUNTED_AT_FIRST = 128;
const SMALLEST_BATCH = 2;

function streamsOf<Each extends Omit<Stream, "scan">>(
  set: OpenSet,
  { indexes, at }: Access,
  { path, ranges, descending }: Reading,
  expected: number,
  receiver: () => Each,
): (Each & Stream)[] {
  const window = { descending, at, expected: Math.max(SMALLEST_BATCH, Math.ceil(expected / ranges.length)) };
  return ranges.map((range) =>
    Object.assign(receiver(), { scan: set.scan(indexes.get(path) as Index, { ...window, ...range }) }),
  );
}

/** Counts through the narrowest of the filter's indexes. */
export function count(set: OpenSet, access: Access): Task<number> {
  function* through(path: string, { ranges, many }: Limits): Task<number> {
    const seen = many ? new Set<bigint>() : undefined;
    let rows = 0;
    const receive = ({ ref }: Found<Stream>): void => void (rows = seen?.add(ref.id).size ?? rows + 1);
    yield* drain(streamsOf(set, access, { path, ranges }, COUNTED_AT_FIRST, () => ({ receive })));
    return rows;
  }
  const { narrowing, ownPath, ownRepeats } = access;
  if (narrowing.size === 0) return through(ownPath, { ranges: [EVERYTHING], many: ownRepeats });
  return race(Array.from(narrowing, ([path, limits]) => through(path, limits)));
}

/**
 * Finds the first rows of one list in an order. A plan either walks an index that is in that order until the page is
 * full, or gathers all that an index of the filter offers. Which is cheaper depends on the data, so they race.
 */
export class PagePlanner {
  private readonly compare: Comparator;

  constructor(
    private readonly set: OpenSet,
    private readonly access: Access,
    private readonly keys: readonly SortKey[],
    private readonly bound: Bound | undefined,
  ) {
    this.compare = comparing(keys.map(({ descending }, position) => [position, descending]));
  }

  /** @param pins the values of the leading sort keys, where only the rows that tie on those are wanted */
  first(limit: number, pins: readonly Buffer[] = []): Task<Row[]> {
    const { indexes, ownPath } = this.access;
    const narrowing = new Map(this.access.narrowing);
    pins.forEach((pin, position) => {
      const { path } = this.keys[position] as SortKey;
      if (indexes.has(path)) narrowing.set(path, { ranges: [point(pin)], many: false });
    });
    const { path, descending } = this.keys[pins.length] as SortKey;
    const ranges = narrowing.get(path)?.ranges ?? [EVERYTHING];
    const isLast = pins.length === this.keys.length - 1;
    const [only] = ranges;
    if (!isLast && only && ranges.length === 1 && isPoint(only))
      return this.first(limit, [...pins, only.from]);

    const walk = (reading: Reading): Task<Row[]> =>
      this.walk({ ...reading, descending }, limit, pins, this.compare);
    const ahead = this.ahead(ranges, pins);
    const plans: Task<Row[]>[] = [];
    let walksPoints = false;
    for (const [other, limits] of narrowing) {
      if (other === path) continue;
      // The entries of one value are in the order of their ids.
      const isInOrder = path === BY_ID && limits.ranges.every(isPoint) && ahead.length <= 1;
      walksPoints ||= isInOrder;
      plans.push(
        isInOrder
          ? walk({ path: other, ranges: limits.ranges.flatMap(({ from }) => within(from, ahead)) })
          : this.gather({ path: other, ranges: limits.ranges }, limit, pins),
      );
    }
    if (indexes.has(path) && !walksPoints)
      plans.push(
        this.indexIsInOrder(pins.length) ? walk({ path, ranges: ahead }) : this.walkTies(ranges, limit, pins),
      );
    if (plans.length === 0) plans.push(this.gather({ path: ownPath, ranges: [EVERYTHING] }, limit, pins));
    return race(plans);
  }

  /** Whether the order from this key on is that of its index. */
  private indexIsInOrder(position: number): boolean {
    const [key, next] = this.keys.slice(position);
    return !next || (next.path === BY_ID && next.descending === key?.descending);
  }

  /** What the bound says of the keys after `pins`, if it lies among the rows that have them. */
  private seek(pins: readonly Buffer[]): readonly Buffer[] | undefined {
    const parts = this.bound?.parts;
    return parts && pins.every((pin, at) => pin.equals(parts[at] as Buffer))
      ? parts.slice(pins.length)
      : undefined;
  }

  /** What lies beyond the bound, in an index that is in the order of the keys after `pins`. */
  private ahead(ranges: readonly Range[], pins: readonly Buffer[]): readonly Range[] {
    const seek = this.seek(pins);
    const { descending } = this.keys[pins.length] as SortKey;
    return seek
      ? intersect(ranges, [onward(Buffer.concat(seek), descending, this.bound?.inclusive === true)])
      : ranges;
  }

  private rowOf(found: Found<Stream>): Row {
    return { ref: found.ref, parts: this.keys.map(({ keyOf }) => keyOf(found)) };
  }

  private isWanted(row: Row, pins: readonly Buffer[]): boolean {
    const { bound } = this;
    if (!pins.every((pin, at) => pin.equals(row.parts[at] as Buffer))) return false;
    return !bound || this.compare(row, bound) >= (bound.inclusive ? 0 : 1);
  }

  private *gather(reading: Reading, limit: number, pins: readonly Buffer[]): Task<Row[]> {
    const best = new FirstRows(limit, this.compare);
    const receive = (found: Found<Stream>): void => {
      const row = this.rowOf(found);
      if (this.isWanted(row, pins)) best.add(row);
    };
    yield* drain(streamsOf(this.set, this.access, reading, limit, () => ({ receive })));
    return best.rows;
  }

  /** Each range must give its rows in the order of `compare`. */
  private *walk(reading: Reading, limit: number, pins: readonly Buffer[], compare: Comparator): Task<Row[]> {
    const best = new FirstRows(limit, compare);
    const streams = streamsOf(this.set, this.access, reading, limit, () => {
      const stream = {
        last: undefined as Row | undefined,
        receive: (found: Found<Stream>): void => {
          const row = this.rowOf(found);
          if (this.isWanted(row, pins)) best.add((stream.last = row));
        },
      };
      return stream;
    });
    yield* drain(streams, ({ last }) => !last || best.hasRoomAfter(last));
    return best.rows;
  }

  /** Walks the index of one key among several. The ties at both ends of the page are searches of their own. */
  private *walkTies(ranges: readonly Range[], limit: number, pins: readonly Buffer[]): Task<Row[]> {
    const position = pins.length;
    const { path, descending } = this.keys[position] as SortKey;
    const [start] = this.seek(pins) ?? [];
    const head = start ? yield* this.first(limit, [...pins, start]) : [];
    const wanted = limit - head.length;
    if (wanted === 0) return head;

    const rest = start ? intersect(ranges, [onward(start, descending, false)]) : ranges;
    const indexOrder = comparing([
      [position, descending],
      [this.keys.length - 1, descending],
    ]);
    const rows = yield* this.walk({ path, ranges: rest, descending }, wanted + 1, pins, indexOrder);
    // With one row more than is wanted, only the rows that tie with that one may lack some of their kind.
    const edge = rows[wanted]?.parts[position];
    const whole = rows.filter(({ parts }) => !edge?.equals(parts[position] as Buffer)).sort(this.compare);
    const tail =
      edge && whole.length < wanted ? yield* this.first(wanted - whole.length, [...pins, edge]) : [];
    return head.concat(whole, tail);
  }
}

function within(prefix: Buffer, ranges: readonly Range[]): Range[] {
  return ranges.map(({ from, to }) => ({
    from: Buffer.concat([prefix, from]),
    to: Buffer.concat([prefix, to]),
  }));
}
