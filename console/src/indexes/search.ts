import { isFields, type Value, valueAt } from "@server/values/value";
import { v10 } from "../api/v10";
import { v4 } from "../api/v4";
import { type Doc, docOf, pageOf, readByIds, readPage } from "../documents/document";
import { expressionOf, fql, TextError } from "../fql/build";
import { taggedOf } from "../fql/tagged";
import { listAt, refParts, textAt, textOf } from "../fql/values";
import { PAGE_SIZE, type PageOf } from "../ui/pager";

export type Matches =
  ({ readonly shape: "documents" } & PageOf<Doc>) | ({ readonly shape: "values" } & PageOf<Value>);

const LITERAL = /^(-?\d|["']|(true|false|null)$|(Ref|Time|Date|Bytes|UUID|Collection)\()/;

/** What looks like a number, a ref and so on is one, and anything else is text. */
function termOf(typed: string): Value {
  if (!LITERAL.test(typed.trim())) return typed;
  try {
    return expressionOf(typed);
  } catch (error) {
    if (error instanceof TextError) return typed;
    throw error;
  }
}

export function describeTerm(typed: string): string {
  const term = termOf(typed);
  if (typeof term === "string") return "Read as text";
  if (isFields(term)) return `Read as ${typed.trim().split("(", 1).join()}(…)`;
  if (typeof term === "boolean" || term === null) return `Read as ${String(term)}`;
  return `Read as ${typeof term === "bigint" ? "an integer" : "a double"}; put it in quotes for text`;
}

/** @param collection the one that declares the index, if one does */
export function searchIndex(
  name: string,
  collection: string | null,
  cursor: string | null,
  ...terms: string[]
): Promise<Matches> {
  return collection === null ? matchIndex(name, cursor, terms) : callIndex(collection, name, cursor, terms);
}

async function matchIndex(name: string, cursor: string | null, terms: string[]): Promise<Matches> {
  const given = terms.map(termOf);
  const set = fql`Match(Index(${name}), ${given.length === 1 ? (given[0] ?? null) : given})`;
  const { items, next } = readPage(await v4(pageOf(set, cursor)));
  if (!items.every((item) => refParts(item)?.collection !== undefined))
    return { shape: "values", items, next };
  const found = await v4(fql`Map(Filter(${items}, ref => Exists(ref)), ref => Get(ref))`);
  return { shape: "documents", items: listAt(found).map(docOf), next };
}

async function callIndex(
  collection: string,
  method: string,
  cursor: string | null,
  terms: string[],
): Promise<Matches> {
  if (!/^\w+$/.test(method)) throw new Error("Only an index whose name is an identifier can be searched.");
  const values = listAt(await v4(terms.map(termOf))).map(taggedOf);
  const list = values.map((_, index) => `terms[${index}]`).join(", ");
  const query =
    cursor === null
      ? `Collection(collection).${method}(${list}).map(.id).paginate(${PAGE_SIZE})`
      : "Set.paginate(cursor)";
  const page = await v10(query, { collection, cursor, terms: values });
  const ids = listAt(valueAt(page, "data")).map(textOf);
  return {
    shape: "documents",
    items: await readByIds(collection, ids),
    next: textAt(page, "after") || undefined,
  };
}
