import type { Database } from "../db/database";
import type { Document } from "../db/document";
import { type Index, indexOf } from "../db/indexes/definition";
import type { Entry } from "../db/indexes/entry";
import { entriesOf, scanIndexes, type Window } from "../db/indexes/scan";
import { NATIVE, notFound } from "../db/native";
import type { Transaction } from "../db/transaction";
import { deleteDocument, fieldsAfter, newRef, writeDocument } from "../db/writes";
import { type Fields, fields, Ref, type Value } from "../values/value";

const GRAPHQL_SCHEMA_ID = 1n;

/** The only way from a query to the documents. Whoever holds one has been authenticated as an admin. */
export class Gate {
  readonly transaction: Transaction;
  readonly databaseId: number;

  constructor(private readonly database: Database) {
    this.transaction = database.transaction;
    this.databaseId = database.id;
  }

  /** Looks a name up. That needs no right, and gives nothing away but the ref. */
  refNamed(kind: number, name: string): Ref | undefined {
    return this.database.named(kind, name)?.ref;
  }

  requireNamed(kind: number, name: string): Ref {
    return this.database.requireNamed(kind, name).ref;
  }

  collectionName(collection: number): string | undefined {
    return this.database.catalog.get(NATIVE.collections, collection)?.name;
  }

  index(ref: Ref): Index {
    return indexOf(this.require(ref));
  }

  definitions(kind: number): Document[] {
    return this.database.catalog.all(kind);
  }

  find(ref: Ref): Document | null {
    return this.database.get(ref);
  }

  findMany(refs: readonly Ref[]): (Document | null)[] {
    return this.database.getMany(refs);
  }

  /** The entries of an index under each list of terms. */
  match(indexRef: Ref, termLists: readonly (readonly Value[])[], window: Window): Iterable<Entry>[] {
    const index = this.index(indexRef);
    const matches = termLists.map((terms) => ({ database: this.databaseId, index, terms }));
    return scanIndexes(this.transaction, matches, window).map(entriesOf);
  }

  create(collection: number, params: Fields): Document {
    const ref = newRef(this.database, collection);
    return writeDocument(this.database, ref, null, fieldsAfter(collection, null, params, false));
  }

  update(ref: Ref, params: Fields): Document {
    const previous = this.require(ref);
    return writeDocument(this.database, ref, previous, fieldsAfter(ref.collection, previous, params, false));
  }

  /** Returns the document as it was. */
  delete(ref: Ref): Document {
    const document = this.require(ref);
    deleteDocument(this.database, document);
    return document;
  }

  /** The document that holds the imported SDL as `data.sdl`. Any caller may know the schema. */
  graphqlSchema(): Document | null {
    return this.database.get(new Ref(this.databaseId, NATIVE.settings, GRAPHQL_SCHEMA_ID));
  }

  saveGraphqlSchema(sdl: string): void {
    this.database.put(
      new Ref(this.databaseId, NATIVE.settings, GRAPHQL_SCHEMA_ID),
      fields({ data: fields({ sdl }) }),
    );
  }

  private require(ref: Ref): Document {
    const document = this.database.get(ref);
    if (!document) throw notFound(ref.collection);
    return document;
  }
}
