import type { Ref, Value } from "../values/value";
import type { Connection } from "./connection";
import type { Document } from "./document";
import { declaredIndexes } from "./indexes/declared";
import { BUILT_IN_INDEXES, documentsIndex, type Index, indexOf, sourceFor } from "./indexes/definition";
import { SEARCH_RECORD_OFFSET, searchIndexes } from "./indexes/search";
import { isNamed, isNative, NATIVE } from "./native";
import { selectAllDocuments } from "./tables/documents";

/** Child databases, keys and tokens are left out: there may be very many. */
const KINDS: readonly number[] = [
  NATIVE.collections,
  NATIVE.indexes,
  NATIVE.functions,
  NATIVE.roles,
  NATIVE.accessProviders,
  NATIVE.settings,
];

export function isInCatalog(collection: number): boolean {
  return KINDS.includes(collection);
}

interface Shelf {
  readonly byId: Map<number, Document>;
  readonly byName: Map<string, Document>;
  readonly byAlias: Map<Value | undefined, Document>;
}

/** A database's definitions at one schema version. Transactions share it, so one that writes takes a copy. */
export class Catalog {
  private readonly shelves = new Map<number, Shelf>(
    KINDS.map((kind) => [kind, { byId: new Map(), byName: new Map(), byAlias: new Map() }]),
  );
  private readonly indexesByCollection = new Map<number, readonly Index[]>();
  /** The same only for as long as the names of collections and functions mean the same. */
  namespace = Symbol();

  constructor(definitions: Iterable<Document>) {
    for (const definition of definitions) this.set(definition.ref, definition);
  }

  static load(sql: Connection, database: number): Catalog {
    return new Catalog(KINDS.flatMap((kind) => selectAllDocuments(sql, database, kind)));
  }

  copy(): Catalog {
    return new Catalog(KINDS.flatMap((kind) => this.all(kind)));
  }

  set(ref: Ref, definition: Document | null): void {
    const { byId, byName, byAlias } = this.shelves.get(ref.collection) as Shelf;
    const id = Number(ref.id);
    const named = isNamed(ref.collection);
    const previous = byId.get(id);
    if (previous && named) byName.delete(previous.name);
    if (definition && named) byName.set(definition.name, definition);
    if (previous && named) byAlias.delete(previous.fields.get("alias"));
    if (definition?.fields.has("alias")) byAlias.set(definition.fields.get("alias"), definition);
    if (ref.collection === NATIVE.collections || ref.collection === NATIVE.functions)
      this.namespace = Symbol();
    if (definition) byId.set(id, definition);
    else byId.delete(id);
    if (ref.collection === NATIVE.indexes)
      this.forgetIndexLists(indexOf(definition ?? (previous as Document)));
    if (ref.collection === NATIVE.settings) this.indexesByCollection.delete(id % SEARCH_RECORD_OFFSET);
  }

  /** Only of the collections that the index covers, or making many indexes would list them all anew for each. */
  private forgetIndexLists({ sources }: Index): void {
    for (const { collections } of sources) {
      for (const collection of collections ?? this.indexesByCollection.keys())
        this.indexesByCollection.delete(collection);
    }
  }

  get(kind: number, id: number): Document | undefined {
    return this.shelves.get(kind)?.byId.get(id);
  }

  named(kind: number, name: string): Document | undefined {
    return this.shelves.get(kind)?.byName.get(name);
  }

  /** By its alias or its name. */
  identified(kind: number, identifier: string): Document | undefined {
    return this.shelves.get(kind)?.byAlias.get(identifier) ?? this.named(kind, identifier);
  }

  /** In the order of their creation. */
  all(kind: number): Document[] {
    return [...(this.shelves.get(kind)?.byId.values() ?? [])];
  }

  hasCollection(collection: number): boolean {
    return isNative(collection) || this.get(NATIVE.collections, collection) !== undefined;
  }

  /** Every index that covers a collection, the built-in ones included. */
  indexesOf(collection: number): readonly Index[] {
    let indexes = this.indexesByCollection.get(collection);
    if (!indexes) {
      const candidates = [...Object.values(BUILT_IN_INDEXES), ...this.all(NATIVE.indexes).map(indexOf)];
      indexes = [
        documentsIndex(collection),
        ...candidates.filter((index) => sourceFor(index, collection)),
        ...declaredIndexes(this.get(NATIVE.settings, collection)),
        ...searchIndexes(collection, this.get(NATIVE.settings, SEARCH_RECORD_OFFSET + collection)),
      ];
      this.indexesByCollection.set(collection, indexes);
    }
    return indexes;
  }
}
