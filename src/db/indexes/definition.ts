import type { TypedPath } from "../../values/typed";
import { type Fields, isArray, isFields, type Lambda, Ref, type Value } from "../../values/value";
import type { Document } from "../document";
import type { DataPath } from "../errors";
import { isNative, NATIVE } from "../native";

export type PathStep = string | bigint;

/** What an index of a collection's definition covers: a path into the stored document, or into a computed field. */
export interface DeclaredField {
  readonly computed: string | undefined;
  readonly path: readonly PathStep[];
}

/** A term or a value of an index. It is read from a path in the document, or computed by a named binding. */
export interface Column {
  readonly from: readonly PathStep[] | { readonly binding: string } | DeclaredField | TypedPath;
  readonly reverse: boolean;
  /** Whether an array gives an entry for each element. */
  readonly fansOut: boolean;
  readonly casefold: boolean;
}

export interface IndexSource {
  /** Undefined stands for every user collection that no other source names. */
  readonly collections: readonly number[] | undefined;
  readonly bindings: ReadonlyMap<string, Lambda>;
}

export interface Index {
  readonly id: number;
  readonly sources: readonly IndexSource[];
  readonly terms: readonly Column[];
  readonly values: readonly Column[];
  readonly unique: boolean;
  /** If a collection's definition declares it: the indexes that it serves, and the fields of its constraint. */
  readonly declared?: { readonly names: readonly string[]; readonly paths: readonly DataPath[] };
  /** If `@indexed` made it: what tells it from the others of its collection. */
  readonly searchKey?: string;
}

const NO_BINDINGS = new Map<string, Lambda>();

/** Fauna takes a lone value wherever it takes a list. */
export function oneOrMore(value: Value | undefined): readonly Value[] {
  return value === undefined || value === null ? [] : isArray(value) ? value : [value];
}

const parsed = new WeakMap<Document, Index>();

/** Reads a document of `Indexes()`, which was validated when it was written. */
export function indexOf(document: Document): Index {
  let index = parsed.get(document);
  if (!index) {
    const { fields } = document;
    index = {
      id: Number(document.ref.id),
      sources: oneOrMore(fields.get("source")).map(parseSource),
      terms: oneOrMore(fields.get("terms")).map((term) => parseColumn(term as Fields)),
      values: oneOrMore(fields.get("values")).map((value) => parseColumn(value as Fields)),
      unique: fields.get("unique") === true,
    };
    parsed.set(document, index);
  }
  return index;
}

function parseSource(source: Value): IndexSource {
  const collections = oneOrMore(isFields(source) ? source.get("collection") : source);
  const bindings = isFields(source) ? source.get("fields") : undefined;
  return {
    collections: collections.every((each) => each instanceof Ref)
      ? collections.map(({ id }) => Number(id))
      : undefined,
    bindings: (bindings as Map<string, Lambda> | undefined) ?? NO_BINDINGS,
  };
}

function parseColumn(column: Fields): Column {
  const binding = column.get("binding");
  return {
    from: typeof binding === "string" ? { binding } : (oneOrMore(column.get("field")) as PathStep[]),
    reverse: column.get("reverse") === true,
    fansOut: column.get("mva") !== false,
    casefold: column.get("transform") === "casefold",
  };
}

/** The source through which an index covers a collection, if it does. */
export function sourceFor(index: Index, collection: number): IndexSource | undefined {
  return (
    index.sources.find((source) => source.collections?.includes(collection)) ??
    (isNative(collection) ? undefined : index.sources.find((source) => !source.collections))
  );
}

function builtIn(id: number, collection: number, term?: readonly string[], unique = false): Index {
  return {
    id,
    sources: [{ collections: [collection], bindings: NO_BINDINGS }],
    terms: term === undefined ? [] : [{ from: term, reverse: false, fansOut: false, casefold: false }],
    values: [],
    unique,
  };
}

/** Every collection has an index of all its documents, under the collection's own id. */
export function documentsIndex(collection: number): Index {
  return builtIn(collection, collection);
}

/** The ids are part of the storage format. Those from 200 on can be searched across all databases. */
export const BUILT_IN_INDEXES = {
  databaseByName: builtIn(101, NATIVE.databases, ["name"], true),
  tokensByInstance: builtIn(102, NATIVE.tokens, ["instance"]),
  credentialsByInstance: builtIn(103, NATIVE.credentials, ["instance"], true),
  keysByDatabase: builtIn(104, NATIVE.keys, ["database"]),
  keysById: builtIn(200, NATIVE.keys, ["ref", "id"]),
  providersByAudience: builtIn(201, NATIVE.accessProviders, ["audience"]),
} as const;
