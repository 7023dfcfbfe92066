import { decodeValue } from "../../values/stored";
import type { Ref, Value } from "../../values/value";
import type { Index } from "../indexes/definition";
import { isLongKey, NO_PREFIX, positionKey, termsKey } from "../indexes/entry";
import type { EntryRow } from "../tables/entries";

/**
 * A number that stands for some part of a database, so that a write can say cheaply what it touched. It is a hash:
 * two parts may share one, which costs a reader a look that finds nothing.
 */
export type Topic = number;

export interface Topics {
  readonly database: number;
  readonly topics: readonly Topic[];
}

/** What a transaction wrote in one database, and when. */
export interface Touched extends Topics {
  readonly ts: number;
}

/** Any collection, index, function, role or access provider. */
export const SCHEMA_TOPIC: Topic = 0;

/** It stands for all the others, when a transaction has touched too many to list. */
export const EVERY_TOPIC: Topic = 1;

export function documentTopic({ collection, id }: Ref): Topic {
  const words = [collection, Number(BigInt.asIntN(32, id >> 32n)), Number(BigInt.asIntN(32, id))];
  return words.reduce(mix, 1);
}

/** Any document of the collection. */
export function collectionTopic(collection: number): Topic {
  return mix(3, collection);
}

/** Entries of the index, under terms that are not told. */
export function indexTopic({ id }: Index): Topic {
  return mix(2, id);
}

export function matchTopic(index: Index, terms: readonly Value[]): Topic {
  return termsKey(terms).reduce(mix, indexTopic(index));
}

/** The matches that a document joined or left when its entries went from `before` to `after`. */
export function changedMatches(
  indexes: readonly Index[],
  ref: Ref,
  before: readonly EntryRow[],
  after: readonly EntryRow[],
): Topic[] {
  const changed = new Set(before);
  for (const entry of after) if (!changed.delete(entry)) changed.add(entry);
  const topics: Topic[] = [];
  for (const entry of changed) {
    const index = indexes.find(({ id }) => id === entry.index);
    if (index) topics.push(entryTopic(index, ref, entry));
  }
  return topics;
}

/** An entry does not keep its terms, but its key begins with them. A long key has lost the rest, which tells where. */
function entryTopic(index: Index, ref: Ref, { key, tuple }: EntryRow): Topic {
  if (isLongKey(key)) return indexTopic(index);
  const values = tuple === null ? [] : (decodeValue(tuple, ref.database) as Value[]);
  const rest = positionKey(NO_PREFIX, index.values, { values, ref });
  return key.subarray(0, -rest.length).reduce(mix, indexTopic(index));
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
