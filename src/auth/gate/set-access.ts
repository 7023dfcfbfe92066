import type { Database } from "../../db/database";
import { requireHistory } from "../../db/history";
import { documentsIndex, type Index, indexOf } from "../../db/indexes/definition";
import type { Entry } from "../../db/indexes/entry";
import { type EntryEvent, entryEvents } from "../../db/indexes/events";
import { entriesOf, type IndexScan, scanIndex, scanIndexes, type Window } from "../../db/indexes/scan";
import { collectionRef, isNative, NATIVE, notFound } from "../../db/native";
import { collectionsOf } from "../../db/retention";
import type { Period } from "../../db/tables/versions";
import type { Ref, Value } from "../../values/value";
import type { Guard } from "./guard";

type Terms = readonly Value[];

export type ReadAction = "read" | "history_read";

/** How much of a set a caller may see: none of it, the rows whose documents it may read, or all. */
type Access = "denied" | "filtered" | "whole";

const MAX_PREFETCH = 256;
const PREFETCH_MARGIN = 4;

/** Reads of sets. `source` is an index, or a collection for all its documents. */
export class SetAccess {
  constructor(private readonly guard: Guard) {}

  /** The definition gives nothing away that the rows would not. */
  index(source: Ref): Index {
    return this.locate(source).index;
  }

  /**
   * The entries under each list of terms; undefined where the caller may not open the set. Rows whose documents
   * it may not read are left out, unless `unfiltered`: then the reader must not show them.
   */
  entries(
    source: Ref,
    termLists: readonly Terms[],
    window: Window,
    unfiltered = false,
  ): (Iterable<Entry> | undefined)[] {
    const { database, index } = this.locate(source);
    const reader = this.reading(window.at);
    const access = termLists.map((terms) => reader.accessTo(source, terms, !unfiltered));
    const matches = termLists
      .filter((_terms, position) => access[position] !== "denied")
      .map((terms) => ({ database: database.id, index, terms }));
    if (window.at !== undefined && !window.beyondFloor && matches.length > 0)
      requireHistory(database, collectionsOf(database, index), window.at);
    const filters = !unfiltered && !reader.guard.rights.builtIn && access.includes("filtered");
    const scans = scanIndexes(database.transaction, matches, filters ? widened(window) : window);
    let next = 0;
    return access.map((each) => {
      if (each === "denied") return undefined;
      const scan = scans[next++] as IndexScan;
      return each === "whole" || unfiltered ? entriesOf(scan) : reader.readable(scan, window.expected);
    });
  }

  /** One of the indexes that cover a collection. Its own id stands for the index of all its documents. */
  indexOn(collection: number, id: number): Index | undefined {
    const { catalog } = this.guard.database;
    if (!catalog.hasCollection(collection) || collection === NATIVE.settings) return undefined;
    return catalog.indexesOf(collection).find((index) => index.id === id);
  }

  /** The index that a collection's definition declares under this name. */
  declaredIndex(collection: number, name: string): Index | undefined {
    return this.guard.database.catalog
      .indexesOf(collection)
      .find(({ declared }) => declared?.names.includes(name));
  }

  /** Whether the caller may read any of a collection's documents. */
  mayOpen(collection: number): boolean {
    return this.accessTo(collectionRef(this.guard.database.id, collection), [], true) !== "denied";
  }

  /** As FQL v10 reads an index: it has no privileges of its own, and those on its collection filter the rows. */
  *rows(
    collection: number,
    index: Index,
    terms: Terms,
    window: Window,
    action: ReadAction,
  ): Generator<Entry> {
    const reader = this.reading(window.at);
    const { guard } = reader;
    const { database } = guard;
    const access = reader.accessTo(collectionRef(database.id, collection), terms);
    if (access === "denied") return;
    if (window.at !== undefined) requireHistory(database, [collection], window.at);
    const match = { database: database.id, index, terms };
    const scan = scanIndex(database.transaction, match, access === "whole" ? window : widened(window));
    if (action === "read")
      yield* access === "whole" ? entriesOf(scan) : reader.readable(scan, window.expected);
    else for (const entry of entriesOf(scan)) if (guard.allows(action, entry.ref)) yield entry;
  }

  /** The history of a set; undefined if the caller may not open it. */
  events(source: Ref, terms: Terms, period: Period): Iterable<EntryEvent> | undefined {
    const { database, index } = this.locate(source);
    const reader = this.reading(period.to);
    const access = reader.accessTo(source, terms);
    if (access === "denied") return undefined;
    const events = entryEvents(database, { database: database.id, index, terms }, period);
    const canRead = reader.guard.readTest();
    return (function* () {
      for (const event of events) if (access === "whole" || canRead(event.ref)) yield event;
    })();
  }

  private reading(at: number | undefined): SetAccess {
    return new SetAccess(this.guard.reading(at));
  }

  /** It fetches as many documents ahead as should yield the rows that are still expected, going by those so far. */
  private *readable(scan: IndexScan, expected: number): Generator<Entry> {
    const canRead = this.guard.readTest();
    let [tested, shown] = [0, 0];
    for (let batch; (batch = scan.nextBatch());) {
      for (let start = 0; start < batch.length;) {
        const needed =
          tested === 0 ? expected : ((expected - shown) * tested) / (shown + 1) + PREFETCH_MARGIN;
        const count = shown < expected ? Math.min(Math.ceil(needed), MAX_PREFETCH) : MAX_PREFETCH;
        const entries = batch.slice(start, (start += count));
        this.guard.prefetch(entries.map(({ ref }) => ref));
        tested += entries.length;
        for (const entry of entries) {
          if (!canRead(entry.ref)) continue;
          shown++;
          yield entry;
        }
      }
    }
  }

  /** @param skipsHidden whether a collection in which nothing may be read need not be scanned */
  accessTo(source: Ref, terms: Terms, skipsHidden = false): Access {
    const { guard } = this;
    if (source.collection === NATIVE.collections) {
      const collection = Number(source.id);
      if (guard.allowsOn("unrestricted_read", source, null)) return "whole";
      const readsNone =
        (skipsHidden || isNative(collection)) && guard.blanket("read", source.database, collection) === false;
      return readsNone && !guard.allowsOn("read", source, null) ? "denied" : "filtered";
    }
    if (guard.allowsOn("unrestricted_read", source, terms)) return "whole";
    return guard.allowsOn("read", source, terms) ? "filtered" : "denied";
  }

  private locate(source: Ref): { database: Database; index: Index } {
    const database = this.guard.reach(source.database);
    const id = Number(source.id);
    if (source.collection === NATIVE.collections) {
      if (database?.catalog.hasCollection(id) && id !== NATIVE.settings)
        return { database, index: documentsIndex(id) };
    } else {
      const definition = database?.catalog.get(NATIVE.indexes, id);
      if (database && definition) return { database, index: indexOf(definition) };
    }
    throw notFound(source.collection);
  }
}

/** With a few rows to spare, a page that some are hidden from is still filled by one scan. */
function widened(window: Window): Window {
  return { ...window, expected: window.expected + Math.floor(window.expected / 4) };
}
