import { MAX_LONG, MIN_LONG } from "../../values/value";
import type { Numeric } from "./long";

/**
 * Rounding to a number of decimal places, negative for tens, hundreds and so on. The result has the input's type.
 * It works on the digits that a number prints with. Fauna worked in doubles, which took -5 to -4 and 0.29 to 0.28.
 */

/** A half goes away from zero. */
export function round(value: Numeric, places: bigint): Numeric {
  return cut(value, places, true);
}

export function truncate(value: Numeric, places: bigint): Numeric {
  return cut(value, places, false);
}

function cut(value: Numeric, places: bigint, toNearest: boolean): Numeric {
  if (typeof value === "number" && !Number.isFinite(value)) return value;
  const { digits, exponent } = decimalOf(value);
  const dropped = -places - exponent;
  if (dropped <= 0n) return value;
  // No number has this many digits, so nothing is left of it.
  const unit = 10n ** (dropped < 40n ? dropped : 40n);
  const half = toNearest ? (digits < 0n ? -unit : unit) / 2n : 0n;
  const kept = (digits + half) / unit;
  if (typeof value === "number") return Number(`${kept}e${-places}`);
  const result = kept * unit;
  return result > MAX_LONG ? MAX_LONG : result < MIN_LONG ? MIN_LONG : result;
}

/** The value is `digits` times ten to the `exponent`. */
export function decimalOf(value: Numeric): { digits: bigint; exponent: bigint } {
  if (typeof value === "bigint") return { digits: value, exponent: 0n };
  const [mantissa = "", exponent = ""] = value.toExponential().split("e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: BigInt(Number(exponent) - fraction.length) };
}
