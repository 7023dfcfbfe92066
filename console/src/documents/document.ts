import { type Fields, NO_FIELDS, type Value, valueAt } from "@server/values/value";
import { definitionOf } from "../api/definitions";
import { v4 } from "../api/v4";
import { expressionOf, fql } from "../fql/build";
import { listAt, literalOf, membersOf, refParts, textAt } from "../fql/values";
import { PAGE_SIZE, type PageOf } from "../ui/pager";

export interface Doc {
  readonly collection: string;
  readonly id: string;
  readonly ref: Value;
  readonly ts: bigint;
  /** Empty if it never expires. */
  readonly ttl: string;
  /** As in the response. */
  readonly data: Value;
  readonly members: Fields;
}

export function docOf(document: Value): Doc {
  const { name: id, ref, ts } = definitionOf(document);
  const data = valueAt(document, "data") ?? NO_FIELDS;
  const collection = refParts(ref)?.collection ?? "";
  return {
    collection,
    id,
    ref,
    ts,
    ttl: textAt(document, "ttl", "@ts"),
    data,
    members: membersOf(data) ?? NO_FIELDS,
  };
}

export function refOf(collection: string, id: string): Value {
  return fql`Ref(Collection(${collection}), ${id})`;
}

function asOf(at: string | null, expression: Value): Value {
  return at === null ? expression : fql`At(Time(${at}), ${expression})`;
}

export function pageOf(set: Value, cursor: string | null): Value {
  const size = BigInt(PAGE_SIZE);
  if (cursor === null) return fql`Paginate(${set}, { size: ${size} })`;
  return fql`Paginate(${set}, { size: ${size}, after: ${expressionOf(cursor)} })`;
}

export function readPage(page: Value): PageOf<Value> {
  const after = valueAt(page, "after");
  return { items: listAt(page, "data"), next: after === undefined ? undefined : literalOf(after) };
}

export async function readDocuments(refs: Value, at: string | null = null): Promise<PageOf<Doc>> {
  const { items, next } = readPage(await v4(asOf(at, fql`Map(${refs}, ref => Get(ref))`)));
  return { items: items.map(docOf), next };
}

/** Without those that are gone by now. */
export async function readByIds(collection: string, ids: readonly string[]): Promise<Doc[]> {
  const refs = ids.map((id) => refOf(collection, id));
  return listAt(await v4(fql`Map(Filter(${refs}, ref => Exists(ref)), ref => Get(ref))`)).map(docOf);
}

/** Null if there is no such document. */
export async function findDocument(collection: string, id: string, at: string | null): Promise<Doc | null> {
  const ref = refOf(collection, id);
  const found = await v4(asOf(at, fql`If(Exists(${ref}), Get(${ref}), null)`));
  return found === null ? null : docOf(found);
}
