import type { Words } from "../../../db/errors";
import { CURRENT_WORDS } from "../../../db/errors";
import type { Change } from "../../../db/history";
import type { EntryEvent } from "../../../db/indexes/events";
import { diff } from "../../../values/patch";
import { type Fields, fields, NO_FIELDS, type Ref, Transient, type Value } from "../../../values/value";

export type ActionName = "create" | "update" | "delete" | "add" | "remove";

/** An event's action. It is a string in all but `Equals`, which keeps the two actions of Fauna's first API. */
export class Action extends Transient {
  constructor(readonly name: ActionName) {
    super();
  }

  get isRemoval(): boolean {
    return this.name === "delete" || this.name === "remove";
  }

  matches(text: string): boolean {
    return text === this.name || text === (this.isRemoval ? "delete" : "create");
  }

  override toPlain(): string {
    return this.name;
  }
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

  /** A cursor leaves out a document's changes, since they play no part in the order. */
  describe(words: Words, asCursor = false): Fields {
    const changed = asCursor ? undefined : (this.changes?.get("data") ?? null);
    const data = this.changes ? changed : this.values.length > 0 ? this.values : undefined;
    return fields({ ts: BigInt(this.ts), action: this.action, [words.document]: this.ref, data });
  }

  override toPlain(): Fields {
    return this.describe(CURRENT_WORDS);
  }
}
