import { encodeValue } from "../../values/stored";
import type { Ref, Value } from "../../values/value";
import type { Database } from "../database";
import type { Document } from "../document";
import type { Change } from "../history";
import type { Index } from "../indexes/definition";
import { NO_PREFIX, positionKey, termsKey } from "../indexes/entry";
import type { EntryEvent } from "../indexes/events";
import { tuplesOf } from "../indexes/tuples";
import { collectionsOf } from "../retention";
import { selectPlacesIn, selectPlacesOf } from "../tables/places";
import { comparePlaces, type Place, PRESENT_STEP } from "./place";
import { revisionAt } from "./revisions";
import { collectionTopic, documentTopic, indexTopic, matchTopic, type Topic } from "./topics";

/** Its `ts` lies before the time of its transaction if that rewrote history. */
export type FeedEvent =
  | (Change & { readonly kind: "version written" | "version removed" })
  | (EntryEvent & { readonly kind: "entry" });

/** One document of a collection, or those under some terms of one of its indexes. */
export type Members = { readonly collection: number } & (
  { readonly id: bigint } | { readonly index: number; readonly terms: readonly Value[] }
);

/** The changes to a document or to a set, in the order of their commits. It checks no rights. */
export interface Feed {
  /** A write that gives it an event touches one of these. */
  readonly topics: readonly Topic[];

  /** The first `limit` places, from `from` on, that may have events. */
  places(from: Place, limit: number): Place[];

  /** All are of one document and one time. */
  eventsAt(place: Place): FeedEvent[];

  /**
   * What a write did to a member, if that shows in the set. A version that is not in the set is null. Rewrites of
   * history are left out.
   */
  memberChangeAt(place: Place): Change | undefined;
}

function writtenAt(database: Database, place: Place): Change | undefined {
  return place.step === PRESENT_STEP ? revisionAt(database, place).after : undefined;
}

export class DocumentFeed implements Feed {
  constructor(
    private readonly database: Database,
    private readonly ref: Ref,
  ) {}

  get topics(): Topic[] {
    return [documentTopic(this.ref)];
  }

  places(from: Place, limit: number): Place[] {
    return selectPlacesOf(this.database.transaction.sql, this.ref, from, limit);
  }

  eventsAt(place: Place): FeedEvent[] {
    const { before, after } = revisionAt(this.database, place);
    if (after) return [{ ...after, kind: "version written" }];
    return before ? [{ ...before, kind: "version removed" }] : [];
  }

  memberChangeAt(place: Place): Change | undefined {
    return writtenAt(this.database, place);
  }
}

/** Its events are worked out from versions, since a rewrite of history leaves no trace in the entries. */
export class MatchFeed implements Feed {
  private readonly prefix: Buffer;

  constructor(
    protected readonly database: Database,
    protected readonly index: Index,
    private readonly terms: readonly Value[],
  ) {
    this.prefix = termsKey(terms);
  }

  get topics(): Topic[] {
    return [matchTopic(this.index, this.terms), indexTopic(this.index)];
  }

  places(from: Place, limit: number): Place[] {
    const { database } = this;
    const collections = [...new Set(collectionsOf(database, this.index))];
    return selectPlacesIn(database.transaction.sql, database.id, collections, from, limit)
      .sort(comparePlaces)
      .slice(0, limit);
  }

  /** As in Fauna, an event that a rewrite takes out of history is told just as one that it puts in. */
  eventsAt(place: Place): FeedEvent[] {
    const { before, after } = revisionAt(this.database, place);
    const [old, fresh] = [this.eventsOf(before, place.txn), this.eventsOf(after, place.txn)];
    return [...without(old, fresh), ...without(fresh, old)].map(([, event]) => event);
  }

  memberChangeAt(place: Place): Change | undefined {
    const change = writtenAt(this.database, place);
    if (!change) return undefined;
    const [was, is] = [this.rowsOf(change.previous, place.txn), this.rowsOf(change.document, place.txn)];
    if (was.size === is.size && without(was, is).length === 0) return undefined;
    return {
      ...change,
      previous: was.size > 0 ? change.previous : null,
      document: is.size > 0 ? change.document : null,
    };
  }

  private eventsOf(change: Change | undefined, txn: number): Map<string, FeedEvent> {
    if (!change) return new Map();
    const { ref, ts } = change;
    const [was, is] = [this.rowsOf(change.previous, txn), this.rowsOf(change.document, txn)];
    const events = (rows: [string, Value[]][], added: boolean): [string, FeedEvent][] =>
      rows.map(([identity, values]) => [
        `${String(added)} ${identity}`,
        { kind: "entry", ts, ref, added, values },
      ]);
    return new Map([...events(without(was, is), false), ...events(without(is, was), true)]);
  }

  /** The values of a document's entries in the match, in the order of the index and by their stored form. */
  private rowsOf(document: Document | null, now: number): Map<string, Value[]> {
    if (!document || document.isExpired(now)) return new Map();
    const { transaction } = this.database;
    const tuples = tuplesOf(transaction, this.index, document);
    if (!tuples.terms.some((terms) => termsKey(terms).equals(this.prefix))) return new Map();
    transaction.spend(tuples.values.length);
    const keyOf = (values: Value[]): string =>
      positionKey(NO_PREFIX, this.index.values, { values }).toString("latin1");
    return new Map(
      [...new Map(tuples.values.map((values) => [keyOf(values), values]))]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, values]) => [encodeValue(values), values]),
    );
  }
}

/** All of a collection, in which every write to a document shows. */
export class CollectionFeed extends MatchFeed {
  override get topics(): Topic[] {
    return [collectionTopic(this.index.id)];
  }

  override memberChangeAt(place: Place): Change | undefined {
    return writtenAt(this.database, place);
  }
}

function without<Item>(items: Map<string, Item>, others: Map<string, Item>): [string, Item][] {
  return [...items].filter(([key]) => !others.has(key));
}
