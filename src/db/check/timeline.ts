import { identityOf, type WantedEntry } from "../indexes/maintain";
import type { EntrySpell } from "../tables/entries";
import { END_OF_TIME } from "../tables/versions";

export type Fault = "is missing" | "should not be there" | "holds the wrong values" | "has the wrong times";

interface Held {
  readonly entry: WantedEntry;
  /** Stored rows account for it up to this time. */
  since: number;
}

/**
 * Follows one document through time, and compares the entries that its versions give with those stored. An entry
 * that goes on unchanged may be stored as several rows, one after the other.
 */
export class Timeline {
  private readonly held = new Map<string, Held>();

  /** @param floor history up to this time may have been swept, wholly or in part, and is not compared */
  constructor(
    private readonly floor: number,
    private readonly report: (index: number, fault: Fault, until: number) => void,
  ) {}

  /** The document's entries became `wanted` at `ts`. Every stored row that ended by then has been met. */
  change(ts: number, wanted: ReadonlyMap<string, WantedEntry>): void {
    for (const [identity, { entry, since }] of this.held) {
      const next = wanted.get(identity);
      if (next?.ttl === entry.ttl && next.tuple === entry.tuple) continue;
      this.held.delete(identity);
      if (Math.max(since, this.floor) < ts) this.report(entry.index, "is missing", ts);
    }
    for (const [identity, entry] of wanted) {
      if (!this.held.has(identity)) this.held.set(identity, { entry, since: ts });
    }
  }

  /** Returns the entry that a stored row stands for, if there is one. */
  meet({ index, key, since, until, ttl, tuple }: EntrySpell): WantedEntry | undefined {
    if (until <= this.floor) return undefined;
    const held = this.held.get(identityOf(index, key));
    if (!held) {
      this.report(index, "should not be there", until);
      return undefined;
    }
    if (tuple !== held.entry.tuple) this.report(index, "holds the wrong values", until);
    else if (ttl !== held.entry.ttl || Math.max(since, this.floor) !== Math.max(held.since, this.floor))
      this.report(index, "has the wrong times", until);
    held.since = until;
    return held.entry;
  }

  /** Every stored row has been met. */
  end(): void {
    this.change(END_OF_TIME, new Map());
  }
}
