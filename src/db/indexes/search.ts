/**
 * The indexes that `@indexed` makes. They only make searches faster, so they are no documents of `Indexes()` and have
 * no privileges: a record of the settings lists those of each collection.
 */
import type { TypedPath } from "../../values/typed";
import { NO_FIELDS } from "../../values/value";
import type { Document } from "../document";
import type { Column, Index } from "./definition";

/** Added to a collection's id, it gives that of the record. It is part of the storage format. */
export const SEARCH_RECORD_OFFSET = 2 ** 49;

/** The documents of one list, which an index over `terms` selects, in the order of one field. */
export interface SearchLayout {
  /** Names of fields under `data`. */
  readonly terms: readonly string[];
  readonly value: TypedPath;
}

type StoredLayout = [terms: string[], steps: [name: string, many: boolean][], type: TypedPath["type"]];

/** The same for two layouts only if they have the same entries. The record holds each index's id under this key. */
export function searchKey({ terms, value: { steps, type } }: SearchLayout): string {
  return JSON.stringify([terms, steps.map(({ name, many }) => [name, many]), type]);
}

export function searchIndexIds(record: Document | undefined): ReadonlyMap<string, bigint> {
  return (record?.fields ?? NO_FIELDS) as ReadonlyMap<string, bigint>;
}

export function searchIndexes(collection: number, record: Document | undefined): Index[] {
  return Array.from(searchIndexIds(record), ([key, id]) => searchIndex(collection, key, id));
}

export function searchIndex(collection: number, key: string, id: bigint): Index {
  const [terms, steps, type] = JSON.parse(key) as StoredLayout;
  const column = (from: Column["from"]): Column => ({ from, reverse: false, fansOut: true, casefold: false });
  return {
    id: Number(id),
    sources: [{ collections: [collection], bindings: new Map() }],
    terms: terms.map((name) => column(["data", name])),
    values: [column({ steps: steps.map(([name, many]) => ({ name, many })), type })],
    unique: false,
    searchKey: key,
  };
}

/** The `terms` of the layouts that select the same documents as an index of one collection, if there can be any. */
export function termFieldsOf({ terms }: Index): string[] | undefined {
  const names = terms.flatMap(({ from, fansOut, casefold }) => {
    const [root, name, ...deeper] = "length" in from && fansOut && !casefold ? from : [];
    return root === "data" && typeof name === "string" && deeper.length === 0 ? [name] : [];
  });
  return names.length === terms.length ? names : undefined;
}
