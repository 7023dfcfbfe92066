import type { Database } from "../../db/database";
import { DocumentFeed, type Feed, type FeedEvent, MatchFeed } from "../../db/feed/feeds";
import type { Place } from "../../db/feed/place";
import { isUndone, startLoggingRewrites } from "../../db/feed/revisions";
import { documentTopic, SCHEMA_TOPIC, type Topics } from "../../db/feed/topics";
import { NATIVE, notFound } from "../../db/native";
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

  /** What the caller's rights rest on. While its secret and its roles stay as they are, none of these goes. */
  standing(): string[] {
    const { rights, session, database } = this.guard;
    const { credential } = session.caller;
    const roles =
      rights instanceof UserRights
        ? rights.held.map(({ ref }) => `${ref.id} at ${database.get(ref)?.ts ?? 0}`)
        : rights.roles;
    return [
      `database ${database.id}`,
      `ttl ${credential?.ttl ?? ""}`,
      ...roles.map((role) => `role ${role}`),
    ];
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
    const { database } = this;
    database.transaction.requireWrite();
    startLoggingRewrites(database);
    return database.transaction.now;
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
