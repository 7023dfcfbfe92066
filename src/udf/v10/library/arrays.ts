import { isArray, type Value } from "../../../values/value";
import type { Context } from "../context";
import { outOfBounds, tooLarge, typeMismatch } from "../errors";
import { MAX_ELEMENTS, requireArrayLength } from "../limits";
import { Members, type Parameter } from "../members";
import { any, array, func, int } from "../parameters";
import { readOrderings, sorted } from "../sets/ordering";
import { ArraySet } from "../sets/sources";
import { equal, Seen } from "../values/compare";
import type { FqlFunction } from "../values/functions";
import { Module } from "../values/runtime";
import { iterableMembers } from "./iterables";

type Items = readonly Value[];

function checked(context: Context, items: Items, index: number): number {
  if (index < 0 || index >= items.length) throw outOfBounds(context, index, items.length);
  return index;
}

function itemAt(context: Context, items: Items, index: number): Value {
  return items[checked(context, items, index)] ?? null;
}

function joined(context: Context, arrays: Items): Value[] {
  const result: Value[] = [];
  let length = 0;
  for (const each of arrays) {
    if (!isArray(each)) throw typeMismatch(context, "Array<Any>", each);
    length += each.length;
  }
  requireArrayLength(context, length);
  context.spend(arrays.length >> 5);
  for (const each of arrays as Items[]) for (const item of each) result.push(item);
  return result;
}

/** Negative bounds count as zero. */
function slice(context: Context, items: Items, from: number, until = items.length): Items {
  const result = items.slice(Math.max(0, from), Math.max(0, until));
  context.spend(result.length >> 5);
  return result;
}

function filter(context: Context, items: Items, predicate: FqlFunction, name: string): Value[] {
  predicate.taking(context, name, 1);
  return items.filter((item) => predicate.test(context, item));
}

function map(context: Context, items: Items, mapper: FqlFunction): Value[] {
  mapper.taking(context, "mapper", 1);
  return items.map((item) => mapper.apply(context, [item]));
}

function itemOrNull(context: Context, item: Value | undefined, reason: string): Value {
  return item === undefined ? context.nullBecause(reason) : item;
}

const NOT_FOUND = "no element found";
const PREDICATE = [func("predicate")] as const;

export const ARRAY_MEMBERS = iterableMembers<Items>({
  noun: "array",
  values: (_context, items, { reversed }) => (reversed ? items.toReversed() : items),
})
  .field("length", (_context, items) => BigInt(items.length))
  .method("[]", [int("index")], itemAt)
  .method("at", [int("index")], itemAt)
  .method("first", [], (context, items) => itemOrNull(context, items[0], "empty array"))
  .method("last", [], (context, items) => itemOrNull(context, items.at(-1), "empty array"))
  .method("firstWhere", PREDICATE, (context, items, test) =>
    itemOrNull(context, filter(context, items, test, "pred")[0], NOT_FOUND),
  )
  .method("lastWhere", PREDICATE, (context, items, test) =>
    itemOrNull(context, filter(context, items, test, "pred").at(-1), NOT_FOUND),
  )
  .method("append", [any("element")], (context, items, element) => joined(context, [items, [element]]))
  .method("prepend", [any("element")], (context, items, element) => joined(context, [[element], items]))
  .method("concat", [array("other")], (context, items, other) => joined(context, [items, other]))
  .method("flatten", [], joined)
  .method("flatMap", [func("mapper")], (context, items, mapper) =>
    joined(context, map(context, items, mapper)),
  )
  .method("map", [func("mapper")], map)
  .method("filter", PREDICATE, (context, items, test) => filter(context, items, test, "predicate"))
  .method("where", PREDICATE, (context, items, test) => filter(context, items, test, "pred"))
  .method("drop", [int("amount")], slice)
  .method("take", [int("limit")], (context, items, limit) => slice(context, items, 0, limit))
  .method("slice", [int("from")], slice)
  .method("slice", [int("from"), int("until")], slice)
  .method("reverse", [], (context, items) => slice(context, items, 0).toReversed())
  .method("entries", [], (context, items) => {
    context.spend(items.length);
    return items.map((item, at) => [BigInt(at), item]);
  })
  .method("distinct", [], (context, items) => {
    const seen = new Seen(context);
    return items.filter((item) => seen.add(item));
  })
  .variadic("order", any("ordering"), (context, items, args) =>
    sorted(context, items, readOrderings(context, args)),
  )
  .method("toSet", [], (context, items) => new ArraySet(context, items));

/** A search forward from a `start`, and one backward from an `end`. */
function addSearches<T>(
  [forward, backward]: readonly [string, string],
  sought: Parameter<T>,
  matcher: (context: Context, sought: T) => (item: Value) => boolean,
): void {
  for (const [name, step] of [
    [forward, 1],
    [backward, -1],
  ] as const) {
    const search = (context: Context, items: Items, given: T, from?: number): Value => {
      const start = from === undefined ? (step > 0 ? 0 : items.length - 1) : checked(context, items, from);
      const matches = matcher(context, given);
      for (let at = start; at >= 0 && at < items.length; at += step)
        if (matches(items[at] ?? null)) return BigInt(at);
      return context.nullBecause(NOT_FOUND);
    };
    ARRAY_MEMBERS.method(name, [sought], search).method(
      name,
      [sought, int(step > 0 ? "start" : "end")],
      search,
    );
  }
}

addSearches(
  ["indexOf", "lastIndexOf"],
  any("element"),
  (context, element) => (item) => equal(context, item, element),
);
addSearches(["indexWhere", "lastIndexWhere"], func("predicate"), (context, predicate) => {
  predicate.taking(context, "predicate", 1);
  return (item) => predicate.test(context, item);
});

export const ARRAY_MODULE = new Module(
  "Array",
  new Members().method("sequence", [int("from"), int("until")], (context, _self, from, until) => {
    const length = Math.max(0, until - from);
    if (length > MAX_ELEMENTS) throw tooLarge(context, `range size ${length} exceeds limit ${MAX_ELEMENTS}`);
    context.spend(length >> 2);
    return Array.from({ length }, (_each, offset) => BigInt(from + offset));
  }),
  isArray,
);
