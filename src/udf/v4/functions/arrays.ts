import { invalidArgument } from "../../../db/errors";
import { isArray, Ref, type Value } from "../../../values/value";
import {
  any,
  array,
  arrayOrPage,
  boolean,
  type Collection,
  integer,
  iterable,
  setOrArray,
  zeroOrMore,
} from "../casts";
import { type Context, PURE, READ } from "../context";
import { at, mapAll, within } from "../failure";
import { type Closure, type Form, lambda, pure, since, unary } from "../form";
import { elementsOf } from "../sets/reading";
import { FqlSet, wholeSet } from "../sets/set";
import { FilterSet } from "../sets/views";
import { Page } from "../values/page";
import { concatenate } from "../values/size";
import { firstDocument } from "./reads";
import { setFunction } from "./sets";

function dataOf(collection: readonly Value[] | Page): readonly Value[] {
  return collection instanceof Page ? collection.data : collection;
}

const READ_AHEAD = 256;

/** An item of a page is a ref, or values that end in one. */
function refIn(item: Value | undefined): Ref | undefined {
  const last = isArray(item) ? item.at(-1) : item;
  return last instanceof Ref ? last : undefined;
}

/** Applies the lambda to each item in turn. One that read an item's document will want those of the next too. */
function applier(
  context: Context,
  closure: Closure,
  items: readonly Value[],
): (item: Value, index: number) => Value {
  return (item, index) => {
    const previous = index % READ_AHEAD === 1 && closure.effect !== PURE && refIn(items[index - 1]);
    if (previous && context.at === undefined) {
      const next = items.slice(index, index + READ_AHEAD).map(refIn);
      context.gate.fetchAhead(
        previous,
        next.filter((ref) => !!ref),
      );
    }
    return closure.apply(context, item);
  };
}

function filter(context: Context, predicate: Closure, collection: Collection): Value {
  if (collection instanceof FqlSet) {
    return within("filter", () => new FilterSet(collection, setFunction(context, predicate, READ, boolean)));
  }
  const { usage } = context.gate.transaction;
  const data = dataOf(collection);
  const keeps = zeroOrMore(boolean)(mapAll(data, applier(context, predicate, data), usage));
  const kept = <T>(items: readonly T[]): T[] => items.filter((_item, index) => keeps[index]);
  return collection instanceof Page
    ? collection.withData(kept(collection.data), kept(collection.marks))
    : kept(collection);
}

function take(count: number, collection: readonly Value[] | Page): Value {
  const end = Math.max(count, 0);
  if (!(collection instanceof Page)) return collection.slice(0, end);
  const { data, marks, before, after } = collection;
  return new Page(
    data.slice(0, end),
    marks.slice(0, end),
    before,
    count < 0 ? before : (marks[end]?.cursor() ?? after),
  );
}

function drop(count: number, collection: readonly Value[] | Page): Value {
  if (!(collection instanceof Page)) return collection.slice(Math.max(count, 0));
  if (count < 0) return collection;
  const { data, marks, after } = collection;
  return new Page(data.slice(count), marks.slice(count), marks[count]?.cursor() ?? after, after);
}

function isEmpty(context: Context, collection: Collection, key: string): boolean {
  return collection instanceof FqlSet
    ? !firstDocument(context, collection, key)
    : dataOf(collection).length === 0;
}

function end(name: string, descending: boolean): Form {
  const form = unary(name, setOrArray, (collection, context) => {
    const [element] = isArray(collection)
      ? collection.slice(descending ? -1 : 0)
      : elementsOf(context, collection, name, wholeSet(1, descending));
    if (element !== undefined) return element;
    throw at(invalidArgument(`Non-empty ${isArray(collection) ? "array" : "set"} expected.`), name);
  });
  return since("4", form);
}

export const ARRAYS: readonly Form[] = [
  pure({ map: lambda, collection: iterable }, ({ map, collection }, context) => {
    const items = within("collection", () => arrayOrPage(collection));
    const results = dataOf(items).map(applier(context, map, dataOf(items)));
    return items instanceof Page ? items.withData(results) : results;
  }),
  pure({ foreach: lambda, collection: iterable }, ({ foreach, collection }, context) => {
    const data = dataOf(within("collection", () => arrayOrPage(collection)));
    data.forEach(applier(context, foreach, data));
    return collection;
  }),
  pure({ filter: lambda, collection: iterable }, (args, context) =>
    filter(context, args.filter, args.collection),
  ),
  pure({ prepend: zeroOrMore(any), collection: array }, (args) => concatenate(args.prepend, args.collection)),
  pure({ append: zeroOrMore(any), collection: array }, (args) => concatenate(args.collection, args.append)),
  pure({ take: integer, collection: arrayOrPage }, (args) => take(Number(args.take), args.collection)),
  pure({ drop: integer, collection: arrayOrPage }, (args) => drop(Number(args.drop), args.collection)),
  unary("is_empty", iterable, (collection, context) => isEmpty(context, collection, "is_empty")),
  unary("is_nonempty", iterable, (collection, context) => !isEmpty(context, collection, "is_nonempty")),
  end("first", false),
  end("last", true),
];
