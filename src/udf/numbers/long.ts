import { MAX_LONG, MIN_LONG } from "../../values/value";

export type Numeric = bigint | number;

/** A double as a 64-bit integer, as Java casts it: toward zero, stopping at the limits, and 0 for NaN. */
export function toLong(value: Numeric): bigint {
  if (typeof value === "bigint") return value;
  if (value >= MAX_LONG) return MAX_LONG;
  if (value <= MIN_LONG) return MIN_LONG;
  return Number.isNaN(value) ? 0n : BigInt(Math.trunc(value));
}
