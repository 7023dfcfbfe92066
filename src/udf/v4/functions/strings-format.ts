import { invalidArgument } from "../../../db/errors";
import { CalendarDate, Time, type Value } from "../../../values/value";
import { printDouble, printInteger } from "../../text/format/numbers";
import { finish, isWellFormed, partsOf, printText, type Specifier } from "../../text/format/specifier";
import { timeField } from "../../text/format/times";
import { TextBuilder } from "../../text/limits";
import { DEFAULT_VERSION } from "../api-version";
import { any, integer, string, zeroOrMore } from "../casts";
import type { Context } from "../context";
import { at } from "../failure";
import { type Form, pure } from "../form";
import { render } from "../values/render";
import { typeOf, wrongType } from "../values/types";
import { asString } from "./conversions";

/** What it throws is placed at the value. Undefined means that the specifier is at fault. */
type Printer = (specifier: Specifier, value: Value, context: Context) => string | undefined;

/** The value's type is checked before the specifier. */
function printer<T>(cast: (value: Value) => T, print: (specifier: Specifier, value: T) => string): Printer {
  return (specifier, value) => {
    const checked = cast(value);
    return isWellFormed(specifier) ? print(specifier, checked) : undefined;
  };
}

function textOf(value: Value): string {
  const text = asString(value);
  if (text === undefined) throw invalidArgument(`Cannot cast ${typeOf(value)} to String.`);
  return text;
}

/** Fauna refused an integer here, though its error asks for any number. */
function double(value: Value): number {
  if (typeof value !== "number") throw wrongType(value, "Number");
  return value;
}

/** Fauna itself printed a bare `%t` and `%tN`, and took no notice of their flags. */
const printTime: Printer = (specifier, value) => {
  if (!(value instanceof Time || value instanceof CalendarDate)) throw wrongType(value, "Date", "Time");
  const { suffix, text } = specifier;
  if (suffix === "") return textOf(value);
  const field = timeField(value, suffix);
  if (field === undefined) throw invalidArgument(`Invalid date/time suffix '${text}'.`);
  if (suffix === "N") return field;
  return isWellFormed(specifier) ? finish(specifier, field) : undefined;
};

const PRINTERS = new Map(
  Object.entries<Printer>({
    sS: printer(textOf, printText),
    bB: printer((value) => String(value !== null && value !== false), printText),
    doxX: printer(integer, printInteger),
    feEgG: printer(double, printDouble),
    tT: printTime,
    "@": (_specifier, value, context) => render({ ...context, version: DEFAULT_VERSION }, value),
    "^": (_specifier, value, context) => render(context, value),
  }).flatMap(([conversions, print]) => Array.from(conversions, (conversion) => [conversion, print] as const)),
);

const LITERALS = new Map([
  ["%", "%"],
  ["n", "\n"],
]);

function refuse(description: string): never {
  throw at(invalidArgument(description), "format");
}

function refuseConversion(text: string): never {
  return refuse(`Invalid conversion format '${text}'.`);
}

function printerOf({ conversion, written }: Specifier): Printer {
  return PRINTERS.get(conversion) ?? refuseConversion(written);
}

function print(context: Context, specifier: Specifier, values: readonly Value[], index: number): string {
  const value = values[index];
  if (value === undefined) {
    refuse(
      specifier.index === 0
        ? "format specifiers count must be <= arguments size"
        : "index must be >= 1 and <= arguments size",
    );
  }
  let text: string | undefined;
  try {
    text = printerOf(specifier)(specifier, value, context);
  } catch (error) {
    throw at(error, "values", index);
  }
  return text ?? refuseConversion(specifier.text);
}

export const FORMAT: Form = pure(
  { format: string, values: zeroOrMore(any) },
  ({ format, values }, context) => {
    const { transaction } = context.gate;
    // An unknown conversion is reported ahead of any fault in a value.
    for (const part of partsOf(format)) {
      transaction.spend(1);
      if (typeof part !== "string" && !LITERALS.has(part.conversion)) printerOf(part);
    }
    const result = new TextBuilder(transaction);
    let next = 0;
    for (const part of partsOf(format)) {
      transaction.spend(1);
      if (typeof part === "string") result.add(part);
      else
        result.add(
          LITERALS.get(part.conversion) ??
            print(context, part, values, part.index === 0 ? next++ : part.index - 1),
        );
    }
    return result.toString();
  },
);
