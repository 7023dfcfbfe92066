import { isLong } from "../../../values/value";
import type { Numeric } from "../../numbers/long";

const DIGITS_IN_A_LONG = 19;
/** More than it ever takes to tell which double is nearest. */
const MAX_DIGITS = 800;
/** Far past the range of a double, however many digits come before it. */
const MAX_EXPONENT = 1e12;

/**
 * The number at the start of a text, as Java's `NumberFormat` reads it for English. Commas before the point are
 * skipped, an exponent needs a capital E, a plus sign is never allowed, and whatever follows is ignored.
 * It is an integer if it is whole and fits, even when written as `2.0`.
 */
export function parseNumber(text: string): Numeric | undefined {
  if (text.startsWith("NaN")) return NaN;
  const sign = text.startsWith("-") ? "-" : "";
  if (text[sign.length] === "∞") return sign ? -Infinity : Infinity;
  const significand = readSignificand(text, sign.length);
  if (!significand) return undefined;
  const { digits, point, end } = significand;
  if (digits === "") return sign ? -0 : 0n;
  const wholeDigits = point + readExponent(text, end);
  if (digits.length <= wholeDigits && wholeDigits <= DIGITS_IN_A_LONG) {
    const integer = BigInt(sign + digits.padEnd(wholeDigits, "0"));
    if (isLong(integer)) return integer;
  }
  return Number(`${sign}0.${digits}e${wholeDigits}`);
}

/** It stands for `0.digits` times ten to the power of `point`. The digits neither begin nor end with a zero. */
interface Significand {
  readonly digits: string;
  readonly point: number;
  readonly end: number;
}

function readSignificand(text: string, start: number): Significand | undefined {
  let digits = "";
  let pendingZeros = 0;
  let point = 0;
  let inFraction = false;
  let sawDigit = false;
  let end = start;
  for (; ; end++) {
    const digit = digitAt(text, end);
    if (digit === undefined) {
      if (inFraction || (text[end] !== "." && text[end] !== ",")) break;
      inFraction = text[end] === ".";
      continue;
    }
    sawDigit = true;
    if (digit === 0 && digits === "") {
      if (inFraction) point--;
      continue;
    }
    if (!inFraction) point++;
    if (digit === 0) pendingZeros++;
    else if (digits.length <= MAX_DIGITS) {
      digits += "0".repeat(Math.min(pendingZeros, MAX_DIGITS)) + String(digit);
      pendingZeros = 0;
    }
  }
  return sawDigit ? { digits, point, end } : undefined;
}

function readExponent(text: string, start: number): number {
  if (text[start] !== "E") return 0;
  const isNegative = text[start + 1] === "-";
  let exponent = 0;
  for (let index = start + (isNegative ? 2 : 1); ; index++) {
    const digit = digitAt(text, index);
    if (digit === undefined) return isNegative ? -exponent : exponent;
    exponent = Math.min(MAX_EXPONENT, exponent * 10 + digit);
  }
}

let digitValues: ReadonlyMap<number, number> | undefined;

/** The digits of any script count. Unicode has each script's ten in a row, starting with zero. */
function digitAt(text: string, index: number): number | undefined {
  digitValues ??= new Map(
    Array.from({ length: 0x10000 }, (_each, code) => code)
      .filter((code) => /\p{Nd}/u.test(String.fromCharCode(code)))
      .map((code, rank) => [code, rank % 10]),
  );
  return digitValues.get(text.charCodeAt(index));
}
