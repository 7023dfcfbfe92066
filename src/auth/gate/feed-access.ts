import { restoredAt } from "../../db/backup/restored";
import type { Database } from "../../db/database";
import type { Document } from "../../db/document";
import {
  CollectionFeed,
  DocumentFeed,
  type Feed,
  type FeedEvent,
  MatchFeed,
  type Members,
} from "../../db/feed/feeds";
import type { Place } from "../../db/feed/place";
import { isUndone, startLoggingRewrites } from "../../db/feed/revisions";
import { documentTopic, SCHEMA_TOPIC, type Topics } from "../../db/feed/topics";
import { type Change, documentsAt } from "../../db/history";
import { collectionRef, NATIVE, notFound } from "../../db/native";
import { historyFloor } from "../../db/retention";
import { selectExpired } from "../../db/tables/documents";
import { sameValue } from "../../values/order";
import { Ref, type Value } from "../../values/value";
import { UserRights } from "../roles/user-rights";
import { Guard } from "./guard";
import { SetAccess } from "./set-access";

/** A document; or, with terms, the set of an index or of a collection. */
export interface FeedSource {
  readonly ref: Ref;
  readonly terms?: readonly Value[] | undefined;
}

/** Following changes as they are made. As in Fauna, opening a feed takes no right, and each event takes its own. */
export class FeedAccess {
  constructor(private readonly guard: Guard) {}

  open(source: FeedSource): GuardedFeed {
    const { guard } = this;
    const { ref, terms } = source;
    const database = guard.reach(ref.database);
    if (!database?.catalog.hasCollection(ref.collection)) throw notFound(NATIVE.collections);
    const feed = terms
      ? new MatchFeed(database, new SetAccess(guard).index(ref), terms)
      : new DocumentFeed(database, ref);
    return new GuardedFeed(guard, database, source, feed);
  }

  /** As FQL v10 follows a set. Undefined once its collection or its index is gone. */
  openMembers(members: Members): GuardedFeed | undefined {
    const { guard } = this;
    const { database } = guard;
    const { collection } = members;
    const index = new SetAccess(guard).indexOn(collection, "id" in members ? collection : members.index);
    if (!index) return undefined;
    if ("id" in members) return this.open({ ref: new Ref(database.id, collection, members.id) });
    const { terms } = members;
    const feed = new (index.id === collection ? CollectionFeed : MatchFeed)(database, index, terms);
    return new GuardedFeed(guard, database, { ref: collectionRef(database.id, collection), terms }, feed);
  }

  /** As `GuardedFeed.begin`, in the caller's database. */
  begin(): number {
    return begin(this.guard.database);
  }

  /** What the caller's rights rest on. While its secret and its roles stay as they are, and no backup is restored, none of these goes. */
  standing(): string[] {
    const { rights, session, database } = this.guard;
    const { credential } = session.caller;
    const roles =
      rights instanceof UserRights
        ? rights.held.map(({ ref }) => `${ref.id} at ${database.get(ref)?.ts ?? 0}`)
        : rights.roles;
    return [
      `database ${database.id}`,
      `restored ${restoredAt(database)}`,
      `ttl ${credential?.ttl ?? ""}`,
      ...roles.map((role) => `role ${role}`),
    ];
  }

  /** When the first of the caller's secret, identity, roles and databases expires, in microseconds; or `Infinity`. */
  expiry(): number {
    const { rights, session, database } = this.guard;
    const { credential, identity, token } = session.caller;
    const roles = rights instanceof UserRights ? rights.held.map(({ ref }) => ref) : [];
    const documents = [identity, ...roles, ...lineage(database)]
      .filter((each) => each instanceof Ref)
      .map((ref) => database.transaction.database(ref.database)?.get(ref));
    const seconds = token && !(token instanceof Ref) ? token.get("exp") : undefined;
    return [credential, ...documents].reduce(
      (first, document) => Math.min(first, document?.ttl ?? Infinity),
      seconds === undefined ? Infinity : Math.ceil(Number(seconds)) * 1_000_000,
    );
  }
}

export class GuardedFeed {
  private latest: { readonly txn: number; readonly guard: Guard } | undefined;

  constructor(
    private readonly guard: Guard,
    private readonly database: Database,
    private readonly source: FeedSource,
    private readonly feed: Feed,
  ) {}

  /**
   * Returns a time from which it has every event. It takes a writer to fix one, since the time of a read may be
   * later than that of a write still under way.
   */
  begin(): number {
    return begin(this.database);
  }

  /** Like `begin`, for a reader who is never shown the time: that of the last write. Only a database's first needs a writer. */
  beginAfterLastWrite(): number {
    startLoggingRewrites(this.database);
    return this.lastTs;
  }

  /** For a document or a collection: the earliest time from which its history is whole. */
  get floor(): number {
    const { ref, terms } = this.source;
    return historyFloor(this.database, terms ? Number(ref.id) : ref.collection);
  }

  /** The time of the last write that it can tell of. */
  get lastTs(): number {
    return this.database.row.lastTs;
  }

  /** A write that gives it an event, ends it or takes the caller's secret away touches one of these. */
  topics(): Topics[] {
    const { database, guard } = this;
    const { credential, identity } = guard.session.caller;
    const documents = [credential?.ref, identity, ...lineage(database)].filter((each) => each instanceof Ref);
    return [
      { database: database.id, topics: [...this.feed.topics, SCHEMA_TOPIC] },
      { database: guard.database.id, topics: [SCHEMA_TOPIC] },
      ...documents.map((ref) => ({ database: ref.database, topics: [documentTopic(ref)] })),
    ];
  }

  /** They name documents that the caller may not know of, and must not be shown. */
  places(from: Place, limit: number): Place[] {
    return this.feed.places(from, limit);
  }

  eventsAt(place: Place): FeedEvent[] {
    const events = this.feed.eventsAt(place);
    return events[0] && this.maySee(events[0], place.txn) ? events : [];
  }

  /** A version that the caller could not have read at its time is null, like one that is not in the set. */
  memberChangeAt(place: Place): Change | undefined {
    const change = this.feed.memberChangeAt(place);
    if (!change) return undefined;
    const previous = this.readable(change.previous, place.txn - 1);
    const document = this.readable(change.document, place.txn);
    return previous || document ? { ...change, previous, document } : undefined;
  }

  /** Whether a change is of a document that has expired since, and so lasts only until the sweeper comes. */
  hasExpired({ ref }: Change): boolean {
    const { sql, now } = this.database.transaction;
    return selectExpired(sql, [ref], now)[0] === true;
  }

  private readable(version: Document | null, at: number): Document | null {
    if (!version) return null;
    const { ref, fields } = version;
    const guard = this.guardAt(at);
    // After a rewrite of history, a predicate would judge another version in its place.
    const allowed =
      guard.blanket("read", ref.database, ref.collection) ??
      (sameValue(documentsAt(this.database, [ref], at)[0]?.fields ?? null, fields) &&
        guard.allows("read", ref));
    return allowed ? version : null;
  }

  private maySee({ ref, ts }: FeedEvent, txn: number): boolean {
    const guard = this.guardAt(txn);
    const { ref: set, terms } = this.source;
    if (!terms && ts !== txn) return guard.allows("history_read", ref);
    const access = terms ? new SetAccess(guard).accessTo(set, terms) : "filtered";
    if (access !== "filtered") return access === "whole";
    // A predicate can no longer see a version that was undone, and would judge another in its place.
    return (
      guard.blanket("read", ref.database, ref.collection) ??
      (!isUndone(this.database, ref, txn) && guard.allows("read", ref))
    );
  }

  /** Predicates see what the transaction left. The present would show a document's private past once it is public. */
  private guardAt(txn: number): Guard {
    const { session, rights, lender } = this.guard;
    if (txn >= this.lastTs || !(rights instanceof UserRights)) return this.guard;
    if (this.latest?.txn !== txn) this.latest = { txn, guard: new Guard(session, rights.asOf(txn), lender) };
    return this.latest.guard;
  }
}

function begin(database: Database): number {
  database.transaction.requireWrite();
  startLoggingRewrites(database);
  return database.transaction.now;
}

/** The documents that stand for a database and for those above it. */
function lineage({ transaction, row }: Database): Ref[] {
  const refs: Ref[] = [];
  for (let { id, parent } = row; parent !== null;) {
    refs.push(new Ref(parent, NATIVE.databases, BigInt(id)));
    id = parent;
    parent = transaction.database(id)?.row.parent ?? null;
  }
  return refs;
}
