import { invalidArgument } from "../../../db/errors";
import { formatDouble } from "../../../values/json";
import { type Numeric, toLong } from "../../numbers/long";
import { round, truncate } from "../../numbers/rounding";
import { integer, number, oneOrMore } from "../casts";
import { type Form, named, optional, pure, unary } from "../form";

type Operator = (a: Numeric, b: Numeric) => Numeric;

const DEFAULT_PLACES = 2n;

function wrap(value: bigint): bigint {
  return BigInt.asIntN(64, value);
}

/** Two integers give an integer, which wraps around. A double on either side gives a double. */
function operator(
  onLongs: (a: bigint, b: bigint) => bigint,
  onDoubles: (a: number, b: number) => number,
): Operator {
  return (a, b) =>
    typeof a === "bigint" && typeof b === "bigint" ? wrap(onLongs(a, b)) : onDoubles(Number(a), Number(b));
}

export const add = operator(
  (a, b) => a + b,
  (a, b) => a + b,
);
const subtract = operator(
  (a, b) => a - b,
  (a, b) => a - b,
);
const multiply = operator(
  (a, b) => a * b,
  (a, b) => a * b,
);
const quotient = operator(
  (a, b) => a / b,
  (a, b) => a / b,
);
const remainder = operator(
  (a, b) => a % b,
  (a, b) => a % b,
);

function dividing(divide: Operator): Operator {
  return (a, b) => {
    if (Number(b) === 0) throw invalidArgument("Illegal division by zero.");
    return divide(a, b);
  };
}

/** A double loses its fraction, and still makes the result a double. */
function bitwise(combine: (a: bigint, b: bigint) => bigint): Operator {
  return (a, b) => {
    const bits = combine(toLong(a), toLong(b));
    return typeof a === "bigint" && typeof b === "bigint" ? bits : Number(bits);
  };
}

function folding(name: string, combine: Operator): Form {
  return unary(name, oneOrMore(number), (operands, { gate }) => {
    gate.transaction.spend(operands.length);
    return operands.reduce(combine);
  });
}

function toPlaces(name: string, cut: (value: Numeric, places: bigint) => Numeric): Form {
  return named(
    name,
    pure({ value: number, precision: optional(integer) }, ({ value, precision = DEFAULT_PLACES }) =>
      cut(value, precision),
    ),
  );
}

/** A number as `ToString` gives it. */
export function formatNumber(value: Numeric): string {
  return typeof value === "bigint" ? String(value) : formatDouble(value);
}

/** The arguments for which a function is defined. */
export interface Domain {
  readonly description: string;
  readonly includes: (x: number) => boolean;
}

/** A function that gives a double for either type of number. */
export function real(name: string, compute: (x: number) => number, domain?: Domain): Form {
  return unary(name, number, (value) => {
    const x = Number(value);
    if (domain && !domain.includes(x))
      throw invalidArgument(`${formatNumber(value)} must be ${domain.description}`);
    return compute(x);
  });
}

export const ARITHMETIC: readonly Form[] = [
  folding("add", add),
  folding("subtract", subtract),
  folding("multiply", multiply),
  folding("divide", dividing(quotient)),
  folding("modulo", dividing(remainder)),
  folding(
    "bitand",
    bitwise((a, b) => a & b),
  ),
  folding(
    "bitor",
    bitwise((a, b) => a | b),
  ),
  folding(
    "bitxor",
    bitwise((a, b) => a ^ b),
  ),
  unary("bitnot", number, (x) => ~toLong(x)),
  unary("abs", number, (x) => (typeof x === "number" ? Math.abs(x) : x < 0n ? wrap(-x) : x)),
  unary("ceil", number, (x) => (typeof x === "number" ? Math.ceil(x) : x)),
  unary("floor", number, (x) => (typeof x === "number" ? Math.floor(x) : x)),
  toPlaces("round", round),
  toPlaces("trunc", truncate),
  // Only the integer zero has the sign 0: Fauna gave 1 for 0.0 and for NaN.
  unary("sign", number, (x) => (x === 0n ? 0n : x < 0 ? -1n : 1n)),
  real("sqrt", Math.sqrt, { description: "positive", includes: (x) => x >= 0 }),
];
