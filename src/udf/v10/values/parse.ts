import { Bytes } from "../../../values/value";
import { trim } from "../../trim";

const DECIMAL = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)[fFdD]?$/;
const HEXADECIMAL =
  /^([-+]?)0[xX](?=\.?[\da-fA-F])([\da-fA-F]{0,99})(?:\.([\da-fA-F]{0,99}))?[pP]([-+]?\d+)[fFdD]?$/;

/** As Java's `Double.parseDouble`. */
export function parseDouble(given: string): number | undefined {
  const text = trim(given);
  if (/^[-+]?(NaN|Infinity)$/.test(text)) return Number(text);
  const decimal = DECIMAL.exec(text);
  if (decimal) return Number(decimal[1]);
  const [, sign, whole = "", fraction = "", exponent] = HEXADECIMAL.exec(text) ?? [];
  if (exponent === undefined) return undefined;
  return (
    (sign === "-" ? -1 : 1) * Number(`0x${whole}${fraction}`) * 2 ** (Number(exponent) - 4 * fraction.length)
  );
}

/** The standard alphabet, with or without padding. */
export function parseBase64(text: string): Bytes | undefined {
  const digits = text.length % 4 === 0 ? text.replace(/==?$/, "") : text;
  return digits.length % 4 === 1 || /[^A-Za-z\d+/]/.test(digits)
    ? undefined
    : new Bytes(Buffer.from(digits, "base64"));
}
