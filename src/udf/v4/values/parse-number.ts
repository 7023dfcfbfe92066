import { isLong } from "../../../values/value";
import type { Numeric } from "../../numbers/long";

const NUMBER = /^(-?)([\d,]*)(?:\.(\d*))?(?:E(-?\d+))?/;
const FOREIGN_DIGIT = /[^\P{Nd}0-9\u{10000}-\u{10ffff}]/gu;
const DIGITS_IN_A_LONG = 19;
/** Far past the range of a double, however many digits come before it. */
const MAX_EXPONENT = 1e12;

/**
 * The number at the start of a text, as Java's `NumberFormat` reads it for English. Commas before the point are
 * skipped, an exponent needs a capital E, a plus sign is never allowed, and whatever follows is ignored.
 * It is an integer if it is whole and fits, even when written as `2.0`.
 */
export function parseNumber(text: string): Numeric | undefined {
  if (text.startsWith("NaN")) return NaN;
  if (text.startsWith("∞")) return Infinity;
  if (text.startsWith("-∞")) return -Infinity;
  const [, sign = "", whole = "", fraction = "", exponent = 0] =
    NUMBER.exec(text.replace(FOREIGN_DIGIT, asciiDigit)) ?? [];
  const digits = whole.replaceAll(",", "") + fraction;
  if (digits === "") return undefined;
  const start = digits.search(/[^0]/);
  if (start < 0) return sign ? -0 : 0n;
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  const significand = sign + digits.slice(start, end);
  const power =
    Math.max(-MAX_EXPONENT, Math.min(MAX_EXPONENT, Number(exponent))) + digits.length - end - fraction.length;
  if (power >= 0 && end - start + power <= DIGITS_IN_A_LONG) {
    const integer = BigInt(significand) * 10n ** BigInt(power);
    if (isLong(integer)) return integer;
  }
  return Number(`${significand}e${power}`);
}

/** Each script has its ten digits in a row, and its zero is the first of them. */
function asciiDigit(digit: string): string {
  const code = digit.charCodeAt(0);
  let zero = code;
  while (/\p{Nd}/u.test(String.fromCharCode(zero - 1))) zero--;
  return String(code - zero);
}
