import { Ref } from "../values/value";
import { restoredAt } from "./backup/restored";
import type { Database } from "./database";
import type { Document } from "./document";
import { QueryError } from "./errors";
import { startLoggingRewrites } from "./feed/revisions";
import { collectionRef, isNative } from "./native";
import { GRACE_MICROS } from "./retention";
import { selectRetention } from "./tables/retention";
import { hasRewriteAfter, selectSizesAt } from "./tables/snapshots";
import { selectVersionsAt } from "./tables/versions";

const PAGE_DOCUMENTS = 2000;
const PAGE_BYTES = 1024 * 1024;

/** Well within the time for which rewrites of history are logged. */
const LONGEST_PAUSE_MICROS = (GRACE_MICROS * 2) / 3;

/** What a reader carries from one transaction to the next. Both are in microseconds. */
export interface SnapshotMark {
  readonly at: number;
  /** When the snapshot was last found intact. */
  readonly checkedAt: number;
}

export interface SnapshotPage {
  readonly documents: readonly Document[];
  /** The id at which the next page starts, if there is one. */
  readonly next: bigint | undefined;
}

/** A database as it was at one time, read over many transactions. It fails where it cannot be exact. */
export class Snapshot {
  private readonly intactCollections = new Set<number>();

  private constructor(
    private readonly database: Database,
    readonly at: number,
  ) {}

  /** It counts as a write, since only the writer knows a time that no later commit can fall behind. */
  static take(database: Database): Snapshot {
    database.markChanged();
    startLoggingRewrites(database);
    return new Snapshot(database, database.transaction.now);
  }

  static resume(database: Database, { at, checkedAt }: SnapshotMark): Snapshot {
    const { sql, now } = database.transaction;
    if (at > database.row.lastTs) throw lost("it is not one of this database");
    if (restoredAt(database) > at) throw lost("a backup has been restored over it");
    if (now - checkedAt > LONGEST_PAUSE_MICROS) throw lost("it was left unread for too long");
    // Removing a version that lies beyond the history kept takes the earlier ones along.
    if (hasRewriteAfter(sql, database.id, at, Math.max(at, now - GRACE_MICROS)))
      throw lost("Insert or Remove has changed the history that it is read from");
    return new Snapshot(database, at);
  }

  get mark(): SnapshotMark {
    return { at: this.at, checkedAt: this.database.transaction.now };
  }

  find(ref: Ref): Document | undefined {
    const { collection } = ref;
    if (!this.hadCollection(collection)) return undefined;
    this.requireIntact(collection);
    return this.documents([ref])[0];
  }

  /** Documents in the order of their ids. A page may be empty and still not be the last. */
  page(collection: number, firstId: bigint): SnapshotPage {
    const { id: database, transaction } = this.database;
    if (!this.hadCollection(collection)) throw lost("it has no such collection");
    this.requireIntact(collection);
    const window = { ts: this.at, firstId, limit: PAGE_DOCUMENTS + 1 };
    const sizes = selectSizesAt(transaction.sql, database, collection, window);
    const refs: Ref[] = [];
    let bytes = 0;
    for (const [id, size] of sizes) {
      if (refs.length === PAGE_DOCUMENTS || bytes >= PAGE_BYTES) break;
      refs.push(new Ref(database, collection, id));
      bytes += Number(size);
    }
    return { documents: this.documents(refs), next: sizes[refs.length]?.[0] };
  }

  private documents(refs: readonly Ref[]): Document[] {
    const { transaction } = this.database;
    transaction.spend(refs.length);
    return selectVersionsAt(transaction.sql, refs, this.at).flatMap((version) =>
      version?.document && !version.document.isExpired(this.at) ? version.document : [],
    );
  }

  private hadCollection(collection: number): boolean {
    return isNative(collection) || this.intactCollections.has(collection) || !!this.definitionOf(collection);
  }

  private definitionOf(collection: number): Document | undefined {
    return this.documents([collectionRef(this.database.id, collection)])[0];
  }

  /** What counts is how far history has been swept, so a collection that nobody writes to stays intact for good. */
  private requireIntact(collection: number): void {
    if (this.intactCollections.has(collection)) return;
    const { id, catalog, transaction } = this.database;
    const title = (): string =>
      `the collection ${this.definitionOf(collection)?.name ?? "of a built-in kind"}`;
    if (!catalog.hasCollection(collection)) throw lost(`${title()} has been deleted`);
    if (selectRetention(transaction.sql, id, collection).floor > this.at)
      throw lost(`${title()} no longer has the history that it is read from; raise its history_days`);
    this.intactCollections.add(collection);
  }
}

function lost(reason: string): QueryError {
  return new QueryError("contended transaction", `The snapshot can no longer be read: ${reason}.`);
}
