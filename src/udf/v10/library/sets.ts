import type { Context } from "../context";
import { eventSourceOf } from "../events/subscribe";
import { MAX_ELEMENTS } from "../limits";
import { Members } from "../members";
import { any, func, int, parameterOf } from "../parameters";
import { readOrderings } from "../sets/ordering";
import { SetCursor } from "../sets/pages";
import { collect, DEFAULT_PAGE_SIZE, firstOf, FqlSet, set } from "../sets/set";
import { ArraySet, SequenceSet } from "../sets/sources";
import {
  ConcatSet,
  DistinctSet,
  DropSet,
  FlatMapSet,
  MapSet,
  OrderSet,
  PageSizeSet,
  ReverseSet,
  TakeSet,
  WhereSet,
} from "../sets/steps";
import { Module } from "../values/runtime";
import { iterableMembers } from "./iterables";

function invalidBounds(context: Context, name: string, bounds: string, given: number): Error {
  return context.failure("invalid_bounds", `expected \`${name}\` to be ${bounds}, received ${given}`);
}

function pageSize(context: Context, size: number): number {
  if (size < 1 || size > MAX_ELEMENTS)
    throw invalidBounds(context, "size", `between 1 and ${MAX_ELEMENTS} (inclusive)`, size);
  return size;
}

const PREDICATE = [func("predicate")] as const;
const MAPPER = [func("mapper")] as const;

export const SET_MEMBERS = iterableMembers<FqlSet>({
  noun: "set",
  values: (context, self, { reversed, isShort }) =>
    self.values(context, { reversed, expected: isShort ? DEFAULT_PAGE_SIZE : MAX_ELEMENTS }),
})
  .method("where", PREDICATE, (context, self, test) => WhereSet.of(context, self, test))
  .method(
    "map",
    MAPPER,
    (context, self, mapper) => new MapSet(context, self, mapper.taking(context, "mapper", 1)),
  )
  .method(
    "flatMap",
    MAPPER,
    (context, self, mapper) => new FlatMapSet(context, self, mapper.taking(context, "mapper", 1)),
  )
  .variadic("order", any("ordering"), (context, self, orderings) => {
    readOrderings(context, orderings);
    return new OrderSet(context, self, orderings);
  })
  .method("reverse", [], (_context, self) =>
    self instanceof ReverseSet ? self.source : new ReverseSet(self),
  )
  .method("take", [int("limit")], (context, self, limit) => {
    if (limit < 0) throw invalidBounds(context, "limit", "greater than 0", limit);
    return new TakeSet(self, limit);
  })
  .method("drop", [int("amount")], (_context, self, amount) => new DropSet(self, amount))
  .method("distinct", [], (_context, self) => new DistinctSet(self))
  .method("concat", [set("other")], (_context, self, other) => new ConcatSet(self, other))
  .method("pageSize", [int("size")], (context, self, size) => new PageSizeSet(self, pageSize(context, size)))
  .method("toSet", [], (_context, self) => self)
  .method("toArray", [], (context, self) => collect(context, self.values(context)))
  .method("first", [], (context, self) => firstOf(context, self))
  .method("last", [], (context, self) => firstOf(context, self, true))
  .method("firstWhere", PREDICATE, (context, self, test) =>
    firstOf(context, WhereSet.of(context, self, test)),
  )
  .method("lastWhere", PREDICATE, (context, self, test) =>
    firstOf(context, WhereSet.of(context, self, test), true),
  )
  .method("count", [], (context, self) => {
    let count = 0;
    for (const values = self.values(context); !values.next().done;) count++;
    return BigInt(count);
  })
  .method("paginate", [], (context, self) => SetCursor.before(context, self).page(context))
  .method("paginate", [int("size")], (context, self, size) =>
    SetCursor.before(context, self).page(context, pageSize(context, size)),
  );

for (const name of ["eventSource", "toStream"])
  SET_MEMBERS.method(name, [], (context, self) => eventSourceOf(context, self, name));
for (const name of ["eventsOn", "changesOn"])
  SET_MEMBERS.variadic(name, func("fields"), (context, self, fields) =>
    eventSourceOf(context, self, name, fields),
  );

const cursor = parameterOf("String | SetCursor", (value) =>
  typeof value === "string" || value instanceof SetCursor ? value : undefined,
);

function opened(context: Context, given: string | SetCursor): SetCursor {
  return typeof given === "string" ? SetCursor.open(context, given) : given;
}

export const SET_MODULE = new Module(
  "Set",
  new Members()
    .method(
      "single",
      [any("element")],
      (context, _self, element) => new ArraySet(context, [element], "single"),
    )
    .method(
      "sequence",
      [int("from"), int("until")],
      (_context, _self, from, until) => new SequenceSet(from, until),
    )
    .method("paginate", [cursor("cursor")], (context, _self, given) => opened(context, given).page(context))
    .method("paginate", [cursor("cursor"), int("size")], (context, _self, given, size) => {
      const checked = pageSize(context, size);
      return opened(context, given).page(context, checked);
    }),
  (value) => value instanceof FqlSet,
);
