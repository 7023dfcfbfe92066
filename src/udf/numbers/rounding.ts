import { type Numeric, toLong } from "./long";

/**
 * Rounding to a number of decimal places, negative for tens, hundreds and so on. The result has the input's type.
 *
 * Fauna worked in doubles, and applications hold what it computed, so its flaws are kept. Rounding adds a half and
 * then cuts toward zero, which takes -2.7 to -2. Results stop at the 64-bit limits, and from ten places on the scale
 * is the largest 32-bit integer instead of a power of ten.
 */

const MAX_SCALE = 2 ** 31 - 1;

export function round(value: Numeric, places: bigint): Numeric {
  if (places > 0n) return cutFraction(value, places, 0.5);
  const rounded = toLong(cutWhole(value, places, 0.5));
  return typeof value === "bigint" ? rounded : Number(rounded);
}

export function truncate(value: Numeric, places: bigint): Numeric {
  if (places > 0n) return cutFraction(value, places, 0);
  const truncated = cutWhole(value, places, 0);
  return typeof value === "bigint" ? toLong(truncated) : truncated;
}

/** @param bias what is added before the cut, in units of the last place kept */
function cutFraction(value: Numeric, places: bigint, bias: number): Numeric {
  if (typeof value === "bigint") return value;
  const scale = Math.min(powerOfTen(places), MAX_SCALE);
  const whole = wholePart(value);
  return whole + wholePart((value - whole + bias / scale) * scale) / scale;
}

function cutWhole(value: Numeric, places: bigint, bias: number): number {
  const scale = powerOfTen(places);
  return wholePart(Number(value) * scale + bias) / scale;
}

function wholePart(value: number): number {
  return Number(toLong(value));
}

/** Read from text, since `10 ** -4` is not the double nearest to 0.0001. */
function powerOfTen(exponent: bigint): number {
  return Number(`1e${String(exponent)}`);
}
