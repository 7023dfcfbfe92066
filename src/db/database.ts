import { encodeValue } from "../values/stored";
import { type Fields, MIN_LONG, type Ref } from "../values/value";
import { type Catalog, isInCatalog } from "./catalog";
import { Document, type Version } from "./document";
import { DocumentCache } from "./document-cache";
import { QueryError } from "./errors";
import { logRewrite } from "./feed/revisions";
import {
  changedMatches,
  collectionTopic,
  documentTopic,
  indexTopic,
  EVERY_TOPIC,
  SCHEMA_TOPIC,
  type Topic,
} from "./feed/topics";
import { documentIdAt } from "./ids";
import { BUILT_IN_INDEXES } from "./indexes/definition";
import { rewriteEntries, updateEntries } from "./indexes/maintain";
import { findByTerm } from "./indexes/lookup";
import { NATIVE, undefinedName } from "./native";
import { GRACE_MICROS, historyFloor } from "./retention";
import { type DatabaseRow, updateDatabase } from "./tables/databases";
import { deleteDocument, selectDocuments, upsertDocument } from "./tables/documents";
import { selectEntriesOf } from "./tables/entries";
import { forgetBefore, forgetExpired } from "./tables/forgetting";
import { Budget, ROWS_PER_STEP } from "./tables/removal";
import { selectRetention, upsertRetention } from "./tables/retention";
import {
  deleteVersion,
  END_OF_TIME,
  selectNextVersionTime,
  selectVersionsAt,
  upsertVersion,
} from "./tables/versions";
import type { Transaction } from "./transaction";

const MAX_DOCUMENT_BYTES = 8 * 1024 * 1024;
const MAX_TOUCHED = 4096;
/** How far another machine's clock may be ahead of ours: a day. */
const CLOCK_SKEW_MICROS = 86_400_000_000;

/** One database as a transaction sees it. It checks no rights: everything above `auth/` goes through the gate. */
export class Database {
  readonly id: number;
  /** What the transaction has written to. */
  readonly touched = new Set<Topic>();
  private cache = new DocumentCache();
  private loadedCatalog: Catalog | undefined;
  private ownsCatalog = false;
  /** The row as it is stored. Set from the first change on. */
  private storedRow: Readonly<DatabaseRow> | undefined;

  constructor(
    readonly transaction: Transaction,
    readonly row: DatabaseRow,
  ) {
    this.id = row.id;
  }

  get catalog(): Catalog {
    return (this.loadedCatalog ??= this.transaction.store.catalogOf(this.row));
  }

  /** The present version of each document; null for one that is missing or has expired. */
  getMany(refs: readonly Ref[]): (Document | null)[] {
    const { catalog, transaction } = this;
    transaction.spend(refs.length);
    const documents = this.cache.getMany(refs, (missing) => this.load(missing));
    return documents.map((document) =>
      document && catalog.hasCollection(document.ref.collection) && !document.isExpired(transaction.now)
        ? document
        : null,
    );
  }

  private load(refs: readonly Ref[]): (Document | null)[] {
    const { transaction } = this;
    const read = (): { documents: (Document | null)[]; bytes: number } => {
      const documents = selectDocuments(transaction.sql, refs);
      return { documents, bytes: documents.reduce((sum, each) => sum + (each?.undecodedLength ?? 0), 0) };
    };
    const key = refs.length === 1 && refs[0]?.collection === NATIVE.keys && refs[0];
    const { documents, bytes } = key ? transaction.common(`key ${this.id} ${key.id}`, read) : read();
    transaction.usage.reads += refs.length;
    transaction.usage.bytesRead += bytes;
    return documents;
  }

  hasAtHand(ref: Ref): boolean {
    return this.cache.has(ref);
  }

  /** Takes a present version that was read along with something else. */
  keep(document: Document): void {
    const { usage } = this.transaction;
    usage.reads++;
    usage.bytesRead += document.undecodedLength;
    this.cache.set(document.ref, document);
  }

  get(ref: Ref): Document | null {
    if (isInCatalog(ref.collection)) return this.catalog.get(ref.collection, Number(ref.id)) ?? null;
    return this.getMany([ref])[0] ?? null;
  }

  named(kind: number, name: string): Document | undefined {
    if (kind !== NATIVE.databases) return this.catalog.named(kind, name);
    return findByTerm(this, BUILT_IN_INDEXES.databaseByName, name)[0];
  }

  /** Whether this is the database `ancestor`, or lies somewhere below it. */
  isWithin(ancestor: number): boolean {
    let { id, parent } = this.row;
    while (id !== ancestor && parent !== null) {
      id = parent;
      parent = this.transaction.database(id)?.row.parent ?? null;
    }
    return id === ancestor;
  }

  requireNamed(kind: number, name: string): Document {
    const definition = this.named(kind, name);
    if (!definition) throw undefinedName(kind, name);
    return definition;
  }

  newDocumentId(): bigint {
    this.markChanged();
    const id = this.transaction.nextDocumentId(this.row.lastDocumentId);
    if (id > this.row.lastDocumentId) this.row.lastDocumentId = id;
    return id;
  }

  /** Keeps an id from elsewhere from being given out. One far ahead of the clock would drag all others with it. */
  reserveDocumentId(id: bigint): void {
    if (id <= this.row.lastDocumentId || id > documentIdAt(this.transaction.now + CLOCK_SKEW_MICROS)) return;
    this.markChanged();
    this.row.lastDocumentId = id;
  }

  /** Never given out twice, so the rows of a deleted collection or index can be removed at leisure. */
  newDefinitionId(): bigint {
    this.markChanged();
    return BigInt(++this.row.lastDefinitionId);
  }

  /** The one write path: the document, its history and its index entries change together. */
  put(ref: Ref, fields: Fields, enforceUnique = true): Document {
    const encoded = encodeDocument(ref, fields);
    this.markChanged();
    this.clearIfExpired(ref);
    const document = Document.of(ref, this.transaction.now, fields);
    if (ref.collection === NATIVE.collections) this.followRetention(document);
    upsertDocument(this.transaction.sql, document, encoded);
    this.record(ref, document, encoded, enforceUnique);
    return document;
  }

  remove(ref: Ref): void {
    this.markChanged();
    deleteDocument(this.transaction.sql, ref);
    this.record(ref, null, null, false);
  }

  /** If `work` throws, its writes to this database are undone and the transaction may go on. */
  allOrNothing<T>(work: () => T): T {
    const { catalog } = this;
    this.ownsCatalog = false;
    try {
      return this.transaction.sql.savepoint(work);
    } catch (error) {
      this.loadedCatalog = catalog;
      this.ownsCatalog = false;
      this.forgetDocuments();
      throw error;
    }
  }

  /** For work that meets each document once: keeping them would only give the garbage collector more to copy. */
  forgetDocuments(): void {
    this.cache = new DocumentCache();
  }

  /** Puts a version into a document's past, or with a null `fields` a deletion. Uniqueness is not checked. */
  putVersion(ref: Ref, ts: number, fields: Fields | null): Version {
    const { sql } = this.transaction;
    const encoded = fields && encodeDocument(ref, fields);
    this.markChanged();
    this.clearIfExpired(ref);
    const version = { ref, ts, document: fields && Document.of(ref, ts, fields) };
    logRewrite(this, ref, ts, () => upsertVersion(sql, version, encoded));
    this.transaction.countWrite(encoded?.length ?? 0);
    this.followHistory(ref, ts, version.document);
    const { floor, unswept } = selectRetention(sql, this.id, ref.collection);
    if (ts <= unswept.ts)
      upsertRetention(sql, this.id, ref.collection, { floor, unswept: { ts, id: MIN_LONG } });
    this.sweepBy(this.transaction.now);
    return version;
  }

  removeVersion(ref: Ref, ts: number): void {
    const { sql } = this.transaction;
    this.markChanged();
    if (this.clearIfExpired(ref)) return;
    logRewrite(this, ref, ts, () => deleteVersion(sql, ref, ts));
    if (ts > historyFloor(this, ref.collection)) {
      this.followHistory(ref, ts, selectVersionsAt(sql, [ref], ts)[0]?.document ?? null);
    } else {
      // What it superseded is no longer kept, whether or not the sweeper has come by.
      this.followHistory(ref, ts, null);
      this.runToEnd((budget) => forgetBefore(sql, budget, ref, ts));
    }
  }

  /** The document was `document` from `since` until its next version, or is so still. */
  private followHistory(ref: Ref, since: number, document: Document | null): void {
    const { transaction } = this;
    const { sql } = transaction;
    const until = selectNextVersionTime(sql, ref, since) ?? END_OF_TIME;
    transaction.usage.writes++;
    rewriteEntries(transaction, this.catalog.indexesOf(ref.collection), ref, document, { since, until });
    this.touch(ref, () => this.catalog.indexesOf(ref.collection).map(indexTopic));
    if (until !== END_OF_TIME) return;
    if (document) upsertDocument(sql, document, encodeValue(document.fields));
    else deleteDocument(sql, ref);
    transaction.usage.writes++;
    this.cache.set(ref, document);
  }

  /** Does the sweeper's work ahead of it, since the history of an expired document must not return with its id. */
  private clearIfExpired(ref: Ref): boolean {
    if (isInCatalog(ref.collection)) return false;
    const [stored] = this.cache.getMany([ref], (missing) => this.load(missing));
    if (!stored?.isExpired(this.transaction.now)) return false;
    this.runToEnd((budget) => forgetExpired(this.transaction.sql, budget, ref));
    this.cache.set(ref, null);
    return true;
  }

  private runToEnd(step: (budget: Budget) => boolean): void {
    while (!step(new Budget())) this.transaction.spend(ROWS_PER_STEP);
  }

  /** Before `history_days` changes, fixes the floor where the old value has put it. */
  private followRetention({ ref, fields }: Document): void {
    const { sql, now } = this.transaction;
    const collection = Number(ref.id);
    const previous = this.catalog.get(NATIVE.collections, collection);
    if (!previous || previous.fields.get("history_days") === fields.get("history_days")) return;
    const { unswept } = selectRetention(sql, this.id, collection);
    upsertRetention(sql, this.id, collection, { floor: historyFloor(this, collection), unswept });
    this.sweepBy(now);
  }

  private sweepBy(time: number): void {
    this.row.sweepAt = Math.min(this.row.sweepAt ?? time, time);
  }

  private record(ref: Ref, document: Document | null, encoded: string | null, enforceUnique: boolean): void {
    const { transaction } = this;
    const version = { ref, ts: transaction.now, document };
    upsertVersion(transaction.sql, version, encoded);
    this.sweepBy(transaction.now + GRACE_MICROS);
    transaction.countWrite(encoded?.length ?? 0);
    const indexes = this.catalog.indexesOf(ref.collection);
    const before = selectEntriesOf(transaction.sql, ref);
    const after = updateEntries(transaction, indexes, version, before, enforceUnique);
    this.touch(ref, () => changedMatches(indexes, ref, before, after));
    this.cache.set(ref, document);
    if (isInCatalog(ref.collection)) {
      if (!this.ownsCatalog) this.loadedCatalog = this.catalog.copy();
      this.ownsCatalog = true;
      this.catalog.set(ref, document);
      this.row.schemaVersion = transaction.now;
      this.touched.add(SCHEMA_TOPIC);
    }
  }

  private touch(ref: Ref, matches: () => readonly Topic[]): void {
    const { touched } = this;
    if (touched.has(EVERY_TOPIC)) return;
    touched.add(documentTopic(ref)).add(collectionTopic(ref.collection));
    for (const topic of matches()) touched.add(topic);
    if (touched.size <= MAX_TOUCHED) return;
    touched.clear();
    touched.add(EVERY_TOPIC);
  }

  markChanged(): void {
    if (this.storedRow) return;
    this.transaction.requireWrite();
    // Possible only for a second database, opened after the time was fixed.
    if (this.transaction.now <= this.row.lastTs) {
      throw new QueryError(
        "contended transaction",
        "Transaction was aborted due to detection of concurrent modification.",
      );
    }
    // Loaded later, it would take in this transaction's writes under the old schema version.
    this.loadedCatalog = this.catalog;
    this.storedRow = { ...this.row };
    this.row.lastTs = this.transaction.now;
  }

  saveRow(): void {
    if (this.storedRow) updateDatabase(this.transaction.sql, this.row, this.storedRow);
  }
}

function encodeDocument(ref: Ref, fields: Fields): string {
  const encoded = encodeValue(fields);
  if (ref.collection !== NATIVE.settings && Buffer.byteLength(encoded) > MAX_DOCUMENT_BYTES) {
    throw new QueryError("request too large", `A document may take at most ${MAX_DOCUMENT_BYTES} bytes.`);
  }
  return encoded;
}
