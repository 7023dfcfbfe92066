import { Ref } from "../values/value";
import { capitalize, QueryError, type Words } from "./errors";

/** The built-in collections of every database. The ids are part of the storage format. */
export const NATIVE = {
  databases: 1,
  collections: 2,
  indexes: 3,
  functions: 4,
  roles: 5,
  accessProviders: 6,
  keys: 7,
  tokens: 8,
  credentials: 9,
  /** Our own records, such as the GraphQL schema. No query can name it. */
  settings: 10,
} as const;

export const ROOT_DATABASE = 1;

const FIRST_USER_ID = 1024;

const NOUNS = new Map<number, string>([
  [NATIVE.databases, "database"],
  [NATIVE.indexes, "index"],
  [NATIVE.functions, "function"],
  [NATIVE.roles, "role"],
  [NATIVE.accessProviders, "access_provider"],
  [NATIVE.keys, "key"],
  [NATIVE.tokens, "token"],
  [NATIVE.credentials, "credentials"],
]);

export function isNative(collection: number): boolean {
  return collection < FIRST_USER_ID;
}

/** Whether its documents go by a unique name. */
export function isNamed(collection: number): boolean {
  return collection <= NATIVE.accessProviders;
}

/** A collection is itself a document of `Collections()`; a built-in one has a ref but no document. */
export function collectionRef(database: number, collection: number): Ref {
  return new Ref(database, NATIVE.collections, BigInt(collection));
}

/** Such as `Keys()`: a ref that stands for a set. */
export function isBuiltInCollection(ref: Ref): boolean {
  return ref.collection === NATIVE.collections && ref.id < FIRST_USER_ID;
}

function nounOf(collection: number, words: Words): string {
  return collection === NATIVE.collections ? words.collection : (NOUNS.get(collection) ?? words.document);
}

export function notFound(collection: number): QueryError {
  return new QueryError(
    "instance not found",
    (words) => `${capitalize(nounOf(collection, words))} not found.`,
  );
}

export function alreadyExists(collection: number): QueryError {
  return new QueryError(
    "instance already exists",
    (words) => `${capitalize(nounOf(collection, words))} already exists.`,
  );
}

export function undefinedName(collection: number, name: string): QueryError {
  return new QueryError(
    "invalid ref",
    (words) => `Ref refers to undefined ${nounOf(collection, words)} '${name}'`,
  );
}
