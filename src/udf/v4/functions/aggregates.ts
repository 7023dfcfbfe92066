import { invalidArgument } from "../../../db/errors";
import { compareValues } from "../../../values/order";
import { isArray, type Value } from "../../../values/value";
import { any, boolean, type Collection, iterable, number } from "../casts";
import type { Context } from "../context";
import { at, mapAll, within } from "../failure";
import { type Form, lambda, pure, unary } from "../form";
import { elementsOf } from "../sets/reading";
import { FqlSet } from "../sets/set";
import { UnresolvedRef } from "../values/names";
import { Page } from "../values/page";
import { add } from "./arithmetic";

/** Sums up the elements of a collection without holding them all. For a page, the result is a page of that one value. */
function fold(
  context: Context,
  collection: Collection,
  key: string,
  summarize: (elements: Iterable<Value>) => Value,
): Value {
  if (collection instanceof FqlSet) return summarize(elementsOf(context, collection, key));
  const elements = collection instanceof Page ? collection.data : collection;
  context.gate.transaction.spend(elements.length);
  return collection instanceof Page ? collection.withData([summarize(elements)]) : summarize(elements);
}

function aggregate(name: string, summarize: (elements: Iterable<Value>) => Value, cast = iterable): Form {
  return unary(name, cast, (collection, context) =>
    fold(context, collection, name, (elements) => within(name, () => summarize(elements))),
  );
}

function total(elements: Iterable<Value>): { sum: bigint | number; count: number } {
  let sum: bigint | number = 0n;
  let count = 0;
  for (const element of elements) {
    sum = add(sum, number(element));
    count++;
  }
  return { sum, count };
}

function noElements(): never {
  throw invalidArgument("Non-empty array expected.");
}

/** Drivers wrap the arguments of `Max` and `Min` in an array, so a lone collection in one stands for itself. */
function extreme(name: string, sign: 1 | -1): Form {
  const unwrapped = (value: Value): Collection => {
    const collection = iterable(value);
    const only = isArray(collection) && collection.length === 1 ? collection[0] : undefined;
    return isArray(only) || only instanceof Page || only instanceof FqlSet ? unwrapped(only) : collection;
  };
  const summarize = (elements: Iterable<Value>): Value => {
    mapAll(Array.isArray(elements) ? elements : [], (element) => {
      if (element instanceof UnresolvedRef) throw at(element.error);
    });
    let best: Value | undefined;
    for (const element of elements)
      if (best === undefined || sign * compareValues(best, element) <= 0) best = element;
    return best === undefined ? noElements() : best;
  };
  return aggregate(name, summarize, unwrapped);
}

/** Every element is checked to be a boolean, also once the answer is known. */
function contains(elements: Iterable<Value>, wanted: boolean): boolean {
  let found = false;
  for (const element of elements) found = boolean(element) === wanted || found;
  return found;
}

export const AGGREGATES: readonly Form[] = [
  pure({ reduce: lambda, initial: any, collection: iterable }, ({ reduce, initial, collection }, context) =>
    fold(context, collection, "reduce", (elements) => {
      let result = initial;
      for (const element of elements) result = reduce.apply(context, [result, element]);
      return result;
    }),
  ),
  aggregate("count", (elements) => {
    let count = 0;
    for (const iterator = elements[Symbol.iterator](); !iterator.next().done;) count++;
    return BigInt(count);
  }),
  aggregate("sum", (elements) => total(elements).sum),
  aggregate("mean", (elements) => {
    const { sum, count } = total(elements);
    return count === 0 ? noElements() : Number(sum) / count;
  }),
  extreme("max", 1),
  extreme("min", -1),
  aggregate("any", (elements) => contains(elements, true)),
  aggregate("all", (elements) => !contains(elements, false)),
];
