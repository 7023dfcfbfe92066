import { compareValues } from "../../../values/order";
import type { Value } from "../../../values/value";
import type { Numeric } from "../../numbers/long";
import { hypotenuse, power, toDegrees, toRadians } from "../../numbers/real";
import { round, truncate } from "../../numbers/rounding";
import type { Context } from "../context";
import { invalidArgument } from "../errors";
import { Members } from "../members";
import { array, int, number } from "../parameters";
import { set } from "../sets/set";
import { isNumber, Module } from "../values/runtime";
import { add, divide, fitted } from "./numbers";

function total(context: Context, numbers: Iterable<Value>): { sum: Numeric; count: bigint } {
  let sum: Numeric = 0n;
  let count = 0n;
  for (const value of numbers) {
    if (!isNumber(value)) throw invalidArgument(context, "numbers", "all array elements must be numbers");
    context.spend(1);
    sum = add(sum, value);
    count++;
  }
  return { sum, count };
}

const X = [number("x")] as const;
const X_AND_Y = [number("x"), number("y")] as const;
const X_AND_PRECISION = [number("x"), int("precision")] as const;

const MEMBERS = new Members()
  .field("E", () => Math.E)
  .field("Infinity", () => Infinity)
  .field("NaN", () => NaN)
  .field("PI", () => Math.PI)
  .method("abs", X, (_context, _self, x) => (typeof x === "number" ? Math.abs(x) : fitted(x < 0n ? -x : x)))
  .method("ceil", X, (_context, _self, x) => (typeof x === "number" ? Math.ceil(x) : x))
  .method("floor", X, (_context, _self, x) => (typeof x === "number" ? Math.floor(x) : x))
  .method("sign", X, (_context, _self, x) => BigInt(compareValues(x, 0n)))
  .method("hypot", X_AND_Y, (_context, _self, x, y) => hypotenuse(Number(x), Number(y)))
  .method("max", X_AND_Y, (_context, _self, x, y) => (compareValues(x, y) < 0 ? y : x))
  .method("min", X_AND_Y, (_context, _self, x, y) => (compareValues(x, y) <= 0 ? x : y))
  .method("pow", [number("x"), number("power")], (_context, _self, x, y) => power(Number(x), Number(y)))
  .method("round", X_AND_PRECISION, (_context, _self, x, places) => round(x, BigInt(places)))
  .method("trunc", X_AND_PRECISION, (_context, _self, x, places) => truncate(x, BigInt(places)))
  .method("sum", [array("numbers")], (context, _self, numbers) => total(context, numbers).sum)
  .method("sum", [set("numbers")], (context, _self, numbers) => total(context, numbers.values(context)).sum)
  .method(
    "mean",
    [array("numbers")],
    (context, _self, numbers) => Number(total(context, numbers).sum) / numbers.length,
  )
  .method("mean", [set("numbers")], (context, _self, numbers) => {
    // As in Fauna, the mean of a set of integers is an integer, though that of an array is not.
    const { sum, count } = total(context, numbers.values(context));
    return divide(context, sum, count);
  });

type Domain = readonly [excludes: (x: number) => boolean, reason: string];

const UNIT: Domain = [(x) => Math.abs(x) > 1, "argument must lie in [-1, 1]"];
const POSITIVE: Domain = [(x) => x <= 0, "x must be positive"];

const REAL_FUNCTIONS: Record<string, readonly [(x: number) => number, Domain?]> = {
  acos: [Math.acos, UNIT],
  asin: [Math.asin, UNIT],
  atan: [Math.atan],
  cos: [Math.cos],
  cosh: [Math.cosh],
  degrees: [toDegrees],
  exp: [Math.exp],
  log: [Math.log, POSITIVE],
  log10: [Math.log10, POSITIVE],
  radians: [toRadians],
  sin: [Math.sin],
  sinh: [Math.sinh],
  sqrt: [Math.sqrt, [(x) => x < 0, "x must be nonnegative"]],
  tan: [Math.tan],
  tanh: [Math.tanh],
};

for (const [name, [compute, domain]] of Object.entries(REAL_FUNCTIONS)) {
  MEMBERS.method(name, X, (context, _self, x) => {
    if (domain?.[0](Number(x))) throw invalidArgument(context, "x", domain[1]);
    return compute(Number(x));
  });
}

export const MATH_MODULE = new Module("Math", MEMBERS);
