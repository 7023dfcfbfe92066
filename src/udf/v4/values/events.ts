import type { Change } from "../../../db/history";
import type { EntryEvent } from "../../../db/indexes/events";
import { compareValues } from "../../../values/order";
import { diff } from "../../../values/patch";
import { type Fields, fields, NO_FIELDS, type Ref, Transient, type Value } from "../../../values/value";
import { type ApiVersion, wordsOf } from "../api-version";

export type ActionName = "create" | "update" | "delete" | "add" | "remove";

/** An event's action. It is a string in all but `Equals`, which keeps the two actions of Fauna's first API. */
export class Action extends Transient {
  constructor(readonly name: ActionName) {
    super();
  }

  get isRemoval(): boolean {
    return this.name === "delete" || this.name === "remove";
  }

  get firstName(): ActionName {
    return this.isRemoval ? "delete" : "create";
  }

  matches(text: string): boolean {
    return text === this.name || text === this.firstName;
  }

  override toPlain(): string {
    return this.name;
  }
}

/** What places an event among others. */
export type EventPlace = Pick<Event, "ts" | "action" | "ref" | "values">;

/** A create and an update are one, since the first version that is kept shows as a create. */
const ACTION_ORDER: Record<ActionName, number> = { remove: 0, add: 1, create: 2, update: 2, delete: 3 };

export function isActionName(value: Value): value is ActionName {
  return typeof value === "string" && Object.hasOwn(ACTION_ORDER, value);
}

/** For the events of sets it agrees with `compareEntryEvents`. */
export function compareEvents(a: EventPlace, b: EventPlace): number {
  return (
    a.ts - b.ts ||
    ACTION_ORDER[a.action.name] - ACTION_ORDER[b.action.name] ||
    compareValues(a.ref, b.ref) ||
    compareValues(a.values, b.values)
  );
}

/** A step in the history of a document or of a set. */
export class Event extends Transient implements EntryEvent {
  private constructor(
    readonly ts: number,
    readonly action: Action,
    readonly ref: Ref,
    readonly values: readonly Value[],
    /** For a document: what changed, with null for what was removed. */
    readonly changes?: Fields,
    /** The simple sets that it came from. */
    readonly sources: readonly Value[] = [],
  ) {
    super();
  }

  static ofEntry({ ts, added, ref, values }: EntryEvent): Event {
    return new Event(ts, new Action(added ? "add" : "remove"), ref, values);
  }

  static ofChange({ ts, ref, document, previous }: Change): Event {
    const action = new Action(!document ? "delete" : previous ? "update" : "create");
    return new Event(
      ts,
      action,
      ref,
      [],
      document ? diff(previous?.fields ?? NO_FIELDS, document.fields) : NO_FIELDS,
    );
  }

  get added(): boolean {
    return !this.action.isRemoval;
  }

  /** What identifies its element to the set operators. */
  get terms(): readonly Value[] {
    return this.values.length > 0 ? this.values : [this.ref];
  }

  from(sources: readonly Value[]): Event {
    return new Event(this.ts, this.action, this.ref, this.values, this.changes, sources);
  }

  /** A cursor leaves out a document's changes, since they play no part in the order. */
  describe(version: ApiVersion, asCursor = false): Fields {
    const { action, ref } = this;
    const ts = BigInt(this.ts);
    const values = this.values.length > 0 ? this.values : undefined;
    if (version === "2.0") return fields({ ts, action: action.firstName, resource: ref, values });
    const data = this.changes && !asCursor ? (this.changes.get("data") ?? null) : values;
    return fields({ ts, action, [wordsOf(version).document]: ref, data });
  }

  override toPlain(): Fields {
    return this.describe("4");
  }
}
