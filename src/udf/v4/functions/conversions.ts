import { Document } from "../../../db/document";
import { invalidArgument } from "../../../db/errors";
import { dateAt, formatDate, formatTime, splitTime, startOfDay } from "../../../values/time";
import { MILLISECOND } from "../../../values/time-units";
import { CalendarDate, type Fields, isArray, isFields, Time, Uuid, type Value } from "../../../values/value";
import { type Numeric, toLong } from "../../numbers/long";
import { trim } from "../../trim";
import { any, type Cast, zeroOrMore } from "../casts";
import type { Context } from "../context";
import { at, type Step, within } from "../failure";
import { type Form, unary } from "../form";
import { Action } from "../values/events";
import { parseNumber } from "../values/parse-number";
import { typeOf, wrongType } from "../values/types";
import { formatNumber } from "./arithmetic";
import { dateFromText, outOfRange, timeFromText } from "./time";

/** Gives undefined for a value that it cannot convert. */
type Converter<T extends Value = Value> = (value: Value, context: Context) => T | undefined;

export function asString(value: Value): string | undefined {
  if (typeof value === "bigint" || typeof value === "number") return formatNumber(value);
  if (value === null || typeof value !== "object") return String(value);
  if (value instanceof Time) return formatTime(value);
  if (value instanceof CalendarDate) return formatDate(value);
  if (value instanceof Uuid) return value.text;
  return value instanceof Action ? value.name : undefined;
}

const asNumber: Converter<Numeric> = (value, { gate }) => {
  if (typeof value === "bigint" || typeof value === "number") return value;
  if (typeof value !== "string") return undefined;
  gate.transaction.spend(value.length);
  return parseNumber(trim(value));
};

function throughNumber(convert: (number: Numeric) => Numeric): Converter {
  return (value, context) => {
    const number = asNumber(value, context);
    return number === undefined ? undefined : convert(number);
  };
}

/** An integer counts milliseconds here, although every other function takes it for microseconds. */
const asTime: Converter = (value, context) => {
  if (typeof value === "bigint") return new Time(value * MILLISECOND);
  if (typeof value === "string") return timeFromText(value, context);
  if (value instanceof CalendarDate) return startOfDay(value);
  return value instanceof Time ? value : undefined;
};

const asDate: Converter = (value, context) => {
  if (typeof value === "string") return dateFromText(value, context);
  if (value instanceof Time) return dateAt(splitTime(value).date.epochDays) ?? outOfRange();
  return value instanceof CalendarDate ? value : undefined;
};

function membersOf(value: Value): Fields | undefined {
  return value instanceof Document ? value.toPlain() : isFields(value) ? value : undefined;
}

const member: Cast<[string, Value]> = (value) => {
  if (isArray(value) && value.length === 2 && typeof value[0] === "string")
    return [value[0], value[1] ?? null];
  throw wrongType(value, "Field/Value");
};

const asObject: Converter = (value, { gate }) => {
  if (!isArray(value)) return membersOf(value);
  gate.transaction.spend(value.length);
  return new Map(within("to_object", () => zeroOrMore(member)(value)));
};

const asArray: Converter = (value, { gate }) => {
  if (isArray(value)) return value;
  const members = membersOf(value);
  gate.transaction.spend(members?.size ?? 0);
  return members && [...members];
};

/** @param position of a refusal, which Fauna placed at the call for some of these and at the argument for others */
function conversion(name: string, type: string, convert: Converter, ...position: Step[]): Form {
  return unary(name, any, (value, context) => {
    const result = convert(value, context);
    if (result === undefined)
      throw at(invalidArgument(`Cannot cast ${typeOf(value)} to ${type}.`), ...position);
    return result;
  });
}

export const CONVERSIONS: readonly Form[] = [
  conversion("to_string", "String", asString),
  conversion("to_number", "Number", asNumber),
  conversion("to_time", "Time", asTime),
  conversion("to_date", "Date", asDate),
  conversion("to_double", "Double", throughNumber(Number), "to_double"),
  conversion("to_integer", "Integer", throughNumber(toLong), "to_integer"),
  conversion("to_object", "Object", asObject, "to_object"),
  conversion("to_array", "Array", asArray, "to_array"),
];
