import { requireStringLength } from "../limits";
import { finish, type Specifier } from "./specifier";

/** `%d`, `%o` and `%x`. The last two show a negative number in two's complement. */
export function printInteger(specifier: Specifier, value: bigint): string {
  const { conversion, flags } = specifier;
  if (conversion === "d") return signed(specifier, value < 0n, String(value < 0n ? -value : value));
  const [radix, prefix] = conversion === "o" ? [8, "0"] : [16, "0x"];
  return filled(specifier, flags.includes("#") ? prefix : "", BigInt.asUintN(64, value).toString(radix));
}

/** `%e`, `%f` and `%g`. */
export function printDouble(specifier: Specifier, value: number): string {
  if (Number.isNaN(value)) return finish(specifier, "NaN");
  const isNegative = value < 0 || Object.is(value, -0);
  const { conversion, flags, precision = 6 } = specifier;
  if (!Number.isFinite(value))
    return signed({ ...specifier, flags: flags.replace("0", "") }, isNegative, "Infinity");
  requireStringLength(precision);
  const exact = decimalOf(Math.abs(value));
  const point = flags.includes("#") && precision === 0 ? "." : "";
  switch (conversion.toLowerCase()) {
    case "f":
      return signed(specifier, isNegative, fixed(exact, precision) + point);
    case "e":
      return signed(specifier, isNegative, scientific(exact, precision, point));
    default:
      return signed(specifier, isNegative, general(exact, Math.max(precision, 1)));
  }
}

/** Its first digit counts 10 to the `exponent`. */
interface Decimal {
  readonly digits: string;
  readonly exponent: number;
}

/** Java rounds the digits that it would print for a double, not its exact value: `%.2f` of 1.005 is 1.01. */
function decimalOf(magnitude: number): Decimal {
  const [mantissa = "", exponent] = magnitude.toExponential().split("e");
  return { digits: mantissa.replace(".", ""), exponent: Number(exponent) };
}

/** To `count` significant digits, with halves going up. */
function rounded({ digits, exponent }: Decimal, count: number): Decimal {
  const kept = digits.slice(0, Math.max(count, 0));
  if (digits.charAt(count) < "5") return { digits: kept, exponent };
  const raised = String(BigInt(kept) + 1n);
  return { digits: raised, exponent: exponent + raised.length - kept.length };
}

function fixed(exact: Decimal, places: number): string {
  const { digits, exponent } = rounded(exact, exact.exponent + 1 + places);
  const wholeDigits = Math.max(exponent, 0) + 1;
  const all = ("0".repeat(Math.max(-exponent, 0)) + digits).padEnd(wholeDigits + places, "0");
  const whole = all.slice(0, wholeDigits);
  return places === 0 ? whole : `${whole}.${all.slice(wholeDigits, wholeDigits + places)}`;
}

function scientific(exact: Decimal, places: number, point = ""): string {
  const { digits, exponent } = rounded(exact, places + 1);
  const power = (exponent < 0 ? "-" : "+") + String(Math.abs(exponent)).padStart(2, "0");
  return `${fixed({ digits, exponent: 0 }, places)}${point}e${power}`;
}

function general(exact: Decimal, significant: number): string {
  const { exponent } = rounded(exact, significant);
  return exponent < -4 || exponent >= significant
    ? scientific(exact, significant - 1)
    : fixed(exact, significant - 1 - exponent);
}

function signed(specifier: Specifier, isNegative: boolean, magnitude: string): string {
  const { flags } = specifier;
  const digits = flags.includes(",")
    ? magnitude.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","))
    : magnitude;
  if (!isNegative) return filled(specifier, /[+ ]/.exec(flags)?.[0] ?? "", digits);
  return flags.includes("(") ? filled(specifier, "(", `${digits})`) : filled(specifier, "-", digits);
}

/** Zeros that fill the width go between the prefix and the digits. */
function filled(specifier: Specifier, prefix: string, digits: string): string {
  const width = specifier.flags.includes("0") ? (specifier.width ?? 0) : 0;
  requireStringLength(width);
  return finish(specifier, prefix + digits.padStart(width - prefix.length, "0"));
}
