import { batchesOf } from "../../db/batches";
import { invalidArgument } from "../../db/errors";
import { cutPage } from "../../db/indexes/page";
import { Bytes, type Fields, isArray, isFields, type Ref, type Value } from "../../values/value";
import type { Execution } from "../execution";
import type { SchemaModel } from "../model/model";
import { Filter } from "../search/filter";
import { parseOrder, type Row, type SortKey } from "../search/order";
import { type List, Search } from "../search/search";
import type { Cursor } from "./cursor";
import { otherOrder, pageBetween, pageRequest } from "./pages";

type Terms = readonly Value[];

const ROWS_AT_ONCE = 500_000;

function prepare(
  model: SchemaModel,
  execution: Execution,
  list: List,
  args: Fields,
): { search: Search; keys: readonly SortKey[] } {
  const where = args.get("_where");
  const filter = isFields(where) && where.size > 0 ? new Filter(model, list.entity, where) : undefined;
  const order = parseOrder(model, list.entity, args.get("_order") ?? null);
  filter?.requireRights(execution);
  const search = new Search(execution, list, filter);
  return { search, keys: order ?? search.naturalOrder };
}

/** The result of an index query of a `@searchable` type that is not a list. */
export function searchOne(
  model: SchemaModel,
  execution: Execution,
  list: List,
  terms: Terms,
  args: Fields,
): Ref | null {
  const { search, keys } = prepare(model, execution, list, args);
  return search.rows(search.open([terms]), keys, undefined, 1)[0]?.[0]?.ref ?? null;
}

/**
 * One page of a `@searchable` type for each list of terms.
 *
 * @param selected the fields of the page that the query asks for. No others are worked out.
 */
export function searchPages(
  model: SchemaModel,
  execution: Execution,
  list: List,
  termLists: readonly Terms[],
  args: Fields,
  selected: ReadonlySet<string>,
): Fields[] {
  const { gate } = execution;
  const { size, cursor } = pageRequest(gate, args);
  const { search, keys } = prepare(model, execution, list, args);
  const order = keys.map(({ path, descending }) => `${path} ${descending ? "DESC" : "ASC"}`).join(", ");
  const backwards = cursor?.direction === "before";
  const bound = cursor && { parts: partsOf(cursor, order, keys.length), inclusive: !backwards };
  const sets = search.open(termLists);

  const directed = backwards ? keys.map((key) => ({ ...key, descending: !key.descending })) : keys;
  const wantsRows = ["data", "after", "before"].some((name) => selected.has(name));
  const counts = selected.has("totalCount") ? search.counts(sets) : [];
  const positionOf = ({ parts }: Row): Value => [order, ...parts.map((part) => new Bytes(part))];
  const pages: Fields[] = [];
  // Large pages are found a few at a time, so that the limit on a response ends a request before its memory does.
  for (const some of batchesOf(sets, Math.ceil(ROWS_AT_ONCE / size))) {
    for (const found of wantsRows ? search.rows(some, directed, bound, size + 1) : some.map(() => [])) {
      const { rows, next } = cutPage(found, size, backwards);
      execution.readPage(rows.length);
      const page = pageBetween(
        gate,
        rows.map(({ ref }) => ref),
        cursor,
        next && positionOf(next),
      );
      const count = counts[pages.length];
      pages.push(count === undefined ? page : page.set("totalCount", BigInt(count)));
    }
  }
  return pages;
}

/** A cursor holds the name of its order, and the sort keys of a row that the caller could read. */
function partsOf({ position }: Cursor, order: string, length: number): Buffer[] {
  const [name, ...parts] = isArray(position) ? position : [];
  const isOurs = typeof name === "string" && parts.length > 0 && parts.every((part) => part instanceof Bytes);
  if (isOurs && name !== order) throw otherOrder(order);
  if (!isOurs || parts.length !== length) throw invalidArgument("Invalid cursor.");
  return parts.map(({ bytes }) => bytes);
}
