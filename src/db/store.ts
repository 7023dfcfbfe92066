import { randomInt } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Fields, Lambda, Value } from "../values/value";
import { Catalog } from "./catalog";
import type { Connection } from "./connection";
import type { Database } from "./database";
import type { Document } from "./document";
import type { Touched } from "./feed/topics";
import { documentIdAt } from "./ids";
import type { IndexLayout } from "./indexes/declared";
import type { DatabaseRow } from "./tables/databases";
import { Transaction } from "./transaction";

/** The store knows no query language, so it is handed what it needs for the bindings of indexes. */
export interface BindingLanguage {
  /** Whether the function neither reads nor writes. */
  isPure(binding: Lambda): boolean;
  /** A binding that fails gives null. */
  run(transaction: Transaction, binding: Lambda, document: Document): Value;
}

/** It is likewise handed the meaning of all that a collection's definition holds as source. */
export interface DefinitionLanguage {
  /** What its indexes and unique constraints need. */
  indexes(definition: Document): IndexLayout[];
  /** An indexed computed field. One that fails gives null. */
  compute(transaction: Transaction, name: string, document: Document): Value;
  withDefaults(database: Database, definition: Document, data: Fields): Fields;
  /** Throws unless the data is as the field definitions say. */
  checkFields(database: Database, definition: Document, data: Fields): void;
  /** What a change of definition makes of a document's data, if anything. Throws if it leaves that unexplained. */
  migration(database: Database, previous: Document, definition: Document): Migration | undefined;
}

/** Returns the document's own data where nothing changes. */
export type Migration = (document: Document) => Fields;

const CACHED_CATALOGS = 1000;

const ID_STEP = 1024n;

/** One thread's way into the store: its connection, and what it remembers between transactions. */
export class Store {
  private readonly catalogs = new LRUCache<number, { version: number; catalog: Catalog }>({
    max: CACHED_CATALOGS,
  });
  private commonReads: Map<string, unknown> | undefined;
  private lastWriteTime = 0;
  private lastDocumentId = 0n;
  /** The low bits of its ids. Other nodes know nothing of an id that is held for a request's next run. */
  private readonly idMark = BigInt(randomInt(Number(ID_STEP)));

  constructor(
    readonly sql: Connection,
    readonly bindings: BindingLanguage,
    readonly definitions: DefinitionLanguage,
  ) {}

  /** Runs `work` on a snapshot. If it tries to write, it throws `WriteInReadTransaction`. */
  read<T>(work: (transaction: Transaction) => T): T {
    return this.sql.read(() => work(new Transaction(this, false, this.commonReads)));
  }

  /**
   * Gives every `read` inside `work` the same snapshot, and looks up once what they have in common. Their requests
   * must all have arrived before this is called, or one could miss a write that was answered before it was sent.
   */
  onOneSnapshot(work: () => void): void {
    this.commonReads = new Map();
    try {
      this.sql.read(work);
    } finally {
      this.commonReads = undefined;
    }
  }

  /**
   * Runs several transactions under one durable commit, which is far cheaper than one each. `work` starts each
   * through `transact`; one that throws is undone alone. No result may be shown to anyone until this returns.
   */
  write<T>(work: (transact: <R>(step: (transaction: Transaction) => R) => R) => T): T {
    try {
      return this.sql.write((peers) => {
        this.lastWriteTime = Math.max(this.lastWriteTime, peers.lastTs);
        const touched: Touched[][] = [];
        const result = work((step) => this.sql.savepoint(() => this.transact(step, touched)));
        peers.tell(touched.filter((each) => each.length > 0));
        return result;
      });
    } catch (error) {
      // Some may describe writes that are now undone.
      this.catalogs.clear();
      throw error;
    }
  }

  private transact<R>(step: (transaction: Transaction) => R, touched: Touched[][]): R {
    const transaction = new Transaction(this, true);
    const result = step(transaction);
    transaction.finish();
    touched.push(transaction.touched());
    return result;
  }

  /** Later than every write so far and than the time of every read, even if the clock steps back. */
  nextWriteTime(lastTs: number): number {
    this.lastWriteTime = Math.max(clockMicros(), lastTs, this.lastWriteTime) + 1;
    return this.lastWriteTime;
  }

  /** In Fauna's form, and greater than every id so far, even one of a transaction that was undone. */
  nextDocumentId(now: number, lastId: bigint): bigint {
    const byClock = documentIdAt(now);
    const bySequence = (lastId > this.lastDocumentId ? lastId : this.lastDocumentId) + ID_STEP;
    const least = byClock > bySequence ? byClock : bySequence;
    return (this.lastDocumentId = least - (least % ID_STEP) + this.idMark);
  }

  catalogOf({ id, schemaVersion }: DatabaseRow): Catalog {
    const cached = this.catalogs.get(id);
    if (cached?.version === schemaVersion) return cached.catalog;
    const catalog = Catalog.load(this.sql, id);
    this.catalogs.set(id, { version: schemaVersion, catalog });
    return catalog;
  }

  close(): void {
    this.sql.close();
  }
}

export function clockMicros(): number {
  return Date.now() * 1000;
}
