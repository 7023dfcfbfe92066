import type { Value } from "../../../values/value";
import type { Context } from "../context";
import { Members } from "../members";
import { any, func } from "../parameters";
import { equal } from "../values/compare";
import type { FqlFunction } from "../values/functions";
import { VALUE_MEMBERS } from "./scalars";

/** How to go through an array or a set. */
export interface Iteration<Self> {
  readonly noun: "array" | "set";
  /** @param isShort whether the reader may well stop early */
  values(context: Context, self: Self, options: { reversed?: boolean; isShort?: boolean }): Iterable<Value>;
}

/** Neighbours are combined in pairs, then those results in pairs, and so on. The seed comes last. */
function aggregate(context: Context, values: Iterable<Value>, seed: Value, combiner: FqlFunction): Value {
  const pending: Value[] = [];
  let count = 0;
  for (let value of values) {
    for (let carry = count++; carry % 2 === 1; carry = (carry - 1) / 2)
      value = combiner.apply(context, [pending.pop() ?? null, value]);
    pending.push(value);
  }
  if (pending.length === 0) return seed;
  return combiner.apply(context, [
    pending.reduceRight((right, left) => combiner.apply(context, [left, right])),
    seed,
  ]);
}

function fold(
  context: Context,
  values: Iterable<Value>,
  seed: Value | undefined,
  reducer: FqlFunction,
): Value | undefined {
  reducer.taking(context, "reducer", 2);
  let result = seed;
  for (const value of values) result = result === undefined ? value : reducer.apply(context, [result, value]);
  return result;
}

/** The methods that arrays and sets share. */
export function iterableMembers<Self extends Value>(iteration: Iteration<Self>): Members<Self> {
  const some = (context: Context, self: Self, test: (value: Value) => boolean): boolean => {
    for (const value of iteration.values(context, self, { isShort: true })) if (test(value)) return true;
    return false;
  };
  const members = new Members<Self>(VALUE_MEMBERS)
    .method("aggregate", [any("seed"), func("combiner")], (context, self, seed, combiner) =>
      aggregate(context, iteration.values(context, self, {}), seed, combiner.taking(context, "combiner", 2)),
    )
    .method("any", [func("predicate")], (context, self, predicate) => {
      predicate.taking(context, "predicate", 1);
      return some(context, self, (value) => predicate.test(context, value));
    })
    .method("every", [func("predicate")], (context, self, predicate) => {
      predicate.taking(context, "predicate", 1);
      return !some(context, self, (value) => !predicate.test(context, value));
    })
    .method("includes", [any("element")], (context, self, element) =>
      some(context, self, (value) => equal(context, value, element)),
    )
    .method("isEmpty", [], (context, self) => !some(context, self, () => true))
    .method("nonEmpty", [], (context, self) => some(context, self, () => true))
    .method("forEach", [func("callback")], (context, self, callback) => {
      callback.taking(context, iteration.noun === "set" ? "func" : "fn", 1);
      for (const value of iteration.values(context, self, {})) callback.apply(context, [value]);
      return context.nullBecause(undefined);
    });
  for (const [suffix, reversed] of [
    ["", false],
    ["Right", true],
  ] as const) {
    members
      .method(
        `fold${suffix}`,
        [any("seed"), func("reducer")],
        (context, self, seed, reducer) =>
          fold(context, iteration.values(context, self, { reversed }), seed, reducer) ?? null,
      )
      .method(`reduce${suffix}`, [func("reducer")], (context, self, reducer) => {
        const result = fold(context, iteration.values(context, self, { reversed }), undefined, reducer);
        return result === undefined ? context.nullBecause(`empty ${iteration.noun}`) : result;
      });
  }
  return members;
}
