import { GRACE_MICROS } from "../../../db/retention";
import { type Fields, fields, type Value } from "../../../values/value";
import type { Context, ReadTime } from "../context";
import { packTime, unpackTime } from "../documents/doc";
import { invalidCursor } from "../errors";
import { confine } from "../functions/confine";
import { Runtime } from "../values/runtime";
import { seal, unseal } from "../values/sealed";
import type { FqlSet } from "./set";

const PURPOSE = "cursor";

/** When the first page was read. */
interface Snapshot {
  readonly time: ReadTime;
  /** The time of the latest write that the page saw. */
  readonly lastTs: number;
}

/** A place in a set, with all that is needed to read on from there. */
export class SetCursor extends Runtime {
  readonly typeName = "SetCursor";
  readonly kind = "cursor";

  /**
   * @param authority that of the gate behind which it was made
   * @param followsRead whether that gate's rights were borrowed: a function chose the set for this caller alone
   */
  private constructor(
    private readonly set: FqlSet,
    private readonly position: Value | undefined,
    private readonly size: number,
    private readonly snapshot: Snapshot | undefined,
    private readonly authority: string,
    override readonly followsRead: boolean,
  ) {
    super();
  }

  /** For a set that has not been read yet. */
  static before(context: Context, set: FqlSet): SetCursor {
    return new SetCursor(
      set,
      undefined,
      set.pageSize,
      undefined,
      context.gate.authority,
      context.gate.isBorrowed,
    );
  }

  static open(context: Context, token: string): SetCursor {
    const cursor = unseal(context, PURPOSE, token);
    if (!(cursor instanceof SetCursor)) throw invalidCursor(context);
    return cursor;
  }

  static revive([
    set,
    position,
    size,
    snapshot,
    authority,
    followsRead,
    lastTs,
  ]: readonly Value[]): SetCursor {
    const time = unpackTime(snapshot);
    return new SetCursor(
      set as FqlSet,
      position ?? undefined,
      size as number,
      time && { time, lastTs: (lastTs as number | undefined) ?? time.micros },
      authority as string,
      followsRead === true,
    );
  }

  override parts(): Value[] {
    return [
      this.set,
      this.position ?? null,
      this.size,
      packTime(this.snapshot?.time),
      this.authority,
      this.followsRead,
      this.snapshot?.lastTs ?? null,
    ];
  }

  token(context: Context): string {
    return seal(context, PURPOSE, this);
  }

  override describe(context: Context): string {
    return `"${this.token(context)}"`;
  }

  /** `{data, after}`. Every page after the first reads the time at which the first was read. */
  page(context: Context, size = this.size): Fields {
    const { gate } = context;
    // A cursor can hold any code. A function lends its role only to those that were made under that role.
    const isForeign = gate.isBorrowed && this.authority !== gate.authority;
    let reader = isForeign ? context.behind(gate.unborrowed) : context;
    if (this.snapshot) reader = reader.at(timeToRead(this.snapshot, gate.transaction.now));
    const data: Value[] = [];
    for (const row of this.set.rows(reader, { from: this.position, expected: size + 1 })) {
      if (data.length === size) {
        const snapshot = this.snapshot ?? snapshotOf(reader);
        const after = new SetCursor(this.set, row.position, size, snapshot, this.authority, this.followsRead);
        return fields({ data, after });
      }
      data.push(isForeign ? confine(reader, row.value()) : row.value());
    }
    return fields({ data });
  }
}

function snapshotOf({ time, gate: { transaction } }: Context): Snapshot {
  if (time) return { time, lastTs: time.micros };
  const { now, lastTs, writable } = transaction;
  return { time: { micros: now, isChosen: false }, lastTs: writable ? now : lastTs };
}

/**
 * A write that was under way, or that came from a node with a slower clock, may lie before the first page's time
 * although that page did not see it. So the time that is read goes back towards the last write, as far as history is
 * sure to be kept.
 */
function timeToRead({ time, lastTs }: Snapshot, now: number): ReadTime | undefined {
  const micros = Math.min(time.micros, Math.max(lastTs, now - GRACE_MICROS));
  return micros < now ? { ...time, micros } : undefined;
}
