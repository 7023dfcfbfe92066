/** Functions of doubles that JavaScript lacks, or computes less exactly than Java. */

export function toDegrees(radians: number): number {
  return radians * (180 / Math.PI);
}

export function toRadians(degrees: number): number {
  return degrees * (Math.PI / 180);
}

/** `Math.hypot(20, 99)` is not 101, so it serves only where the squares would leave the range of a double. */
export function hypotenuse(a: number, b: number): number {
  const squares = a * a + b * b;
  return isModerate(squares) ? Math.sqrt(squares) : Math.hypot(a, b);
}

/** `10 ** -4` is not 0.0001, so a whole power is multiplied out with twice the precision and rounded once. */
export function power(base: number, exponent: number): number {
  const estimate = base ** exponent;
  if (!Number.isSafeInteger(exponent) || !isModerate(estimate)) return estimate;
  let result: Wide = [1, 0];
  for (const bit of Math.abs(exponent).toString(2)) {
    result = multiply(result, result);
    if (bit === "1") result = multiply(result, [base, 0]);
  }
  if (exponent >= 0) return result[0];
  const reciprocal = 1 / result[0];
  const [high, low] = multiply(result, [reciprocal, 0]);
  return reciprocal + reciprocal * (1 - high - low);
}

/** Far enough from both ends of the range that no step overflows or loses digits. */
function isModerate(value: number): boolean {
  return Math.abs(value) > 1e-290 && Math.abs(value) < 1e290;
}

/** A number held as a double and what rounding to it left over. */
type Wide = readonly [high: number, low: number];

/** Dekker's method: halves of 26 bits multiply without error. */
function multiply([a, aRest]: Wide, [b, bRest]: Wide): Wide {
  const [aHigh, aLow] = halves(a);
  const [bHigh, bLow] = halves(b);
  const product = a * b;
  const error = aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow + (a * bRest + aRest * b);
  const high = product + error;
  return [high, error - (high - product)];
}

function halves(value: number): Wide {
  const spread = value * (2 ** 27 + 1);
  const high = spread - (spread - value);
  return [high, value - high];
}
