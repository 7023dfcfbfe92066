import { isLong } from "../../../values/value";
import { type Numeric, toLong } from "../../numbers/long";
import { power } from "../../numbers/real";
import type { Context } from "../context";
import { Members } from "../members";
import { number } from "../parameters";
import { VALUE_MEMBERS } from "./scalars";

/** Arithmetic. Two integers give an integer, unless that does not fit in 64 bits. */

export function fitted(integer: bigint): Numeric {
  return isLong(integer) ? integer : Number(integer);
}

export function add(a: Numeric, b: Numeric): Numeric {
  return typeof a === "bigint" && typeof b === "bigint" ? fitted(a + b) : Number(a) + Number(b);
}

function divisor(context: Context, value: bigint): bigint {
  if (value === 0n) throw context.failure("divide_by_zero", "Attempted integer division by zero.");
  return value;
}

export function divide(context: Context, a: Numeric, b: Numeric): Numeric {
  return typeof a === "bigint" && typeof b === "bigint"
    ? fitted(a / divisor(context, b))
    : Number(a) / Number(b);
}

/** Any greater power of 2 is past the range of a double. */
const MAX_EXPONENT = 1024n;

function raise(base: Numeric, exponent: Numeric): Numeric {
  if (typeof base === "bigint" && typeof exponent === "bigint") {
    if (base === 1n || base === -1n) return exponent % 2n === 0n ? 1n : base;
    if (base === 0n && exponent > 0n) return 0n;
    if (exponent >= 0n && exponent <= MAX_EXPONENT) return fitted(base ** exponent);
  }
  return power(Number(base), Number(exponent));
}

const OTHER = [number("other")] as const;

export const NUMBER_MEMBERS = new Members<Numeric>(VALUE_MEMBERS)
  .method("+", OTHER, (_context, a, b) => add(a, b))
  .method("-", OTHER, (_context, a, b) => add(a, -b))
  .method("-", [], (_context, a) => (typeof a === "bigint" ? fitted(-a) : -a))
  .method("*", OTHER, (_context, a, b) =>
    typeof a === "bigint" && typeof b === "bigint" ? fitted(a * b) : Number(a) * Number(b),
  )
  .method("/", OTHER, divide)
  .method("%", OTHER, (context, a, b) =>
    typeof a === "bigint" && typeof b === "bigint" ? a % divisor(context, b) : Number(a) % Number(b),
  )
  .method("**", [number("exponent")], (_context, a, b) => raise(a, b))
  .method("&", OTHER, (_context, a, b) => toLong(a) & toLong(b))
  .method("|", OTHER, (_context, a, b) => toLong(a) | toLong(b))
  .method("^", OTHER, (_context, a, b) => toLong(a) ^ toLong(b))
  .method("~", [], (_context, a) => ~toLong(a));
