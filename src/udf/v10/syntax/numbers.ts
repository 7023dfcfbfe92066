import { isLong } from "../../../values/value";
import type { Scanner } from "./scanner";

const WITH_RADIX = /0(?:[xX]_*[\da-fA-F][\da-fA-F_]*|[oO]_*[0-7][0-7_]*|[bB]_*[01][01_]*)/y;
const DECIMAL = /(?:0|[1-9][\d_]*)(?:\.\d[\d_]*)?(?:[eE][-+]?\d[\d_]*)?/y;

/** Making a bigint of a great many digits takes more than linear time. */
const MAX_INTEGER_LENGTH = 200;

/** A number with its sign, or undefined if none comes next. */
export function readNumber(scanner: Scanner): bigint | number | undefined {
  const start = scanner.position;
  const isNegative = scanner.skip("-");
  if (isNegative || scanner.skip("+")) scanner.skipSpaces();
  const withRadix = scanner.match(WITH_RADIX);
  const digits = (withRadix ?? scanner.match(DECIMAL))?.replaceAll("_", "");
  if (digits === undefined) {
    scanner.position = start;
    return undefined;
  }
  if (digits.length <= MAX_INTEGER_LENGTH && (withRadix !== undefined || !/[.eE]/.test(digits))) {
    const integer = isNegative ? -BigInt(digits) : BigInt(digits);
    if (isLong(integer)) return integer;
  }
  // There is no literal for a negative zero.
  return isNegative ? 0 - Number(digits) : Number(digits);
}
