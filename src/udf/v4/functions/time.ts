import { invalidArgument, type QueryError } from "../../../db/errors";
import {
  formatTime,
  MAX_TIME,
  MIN_TIME,
  parseDate,
  parseFqlTime,
  timeAt,
  type TimeFields,
  timeFields,
} from "../../../values/time";
import {
  addDays,
  addToTime,
  DAY,
  MICROSECOND,
  MILLISECOND,
  SECOND,
  timeUnitNamed,
  unitsBetween,
  unitsSinceEpoch,
} from "../../../values/time-units";
import { CalendarDate, isLong, Time } from "../../../values/value";
import { trim } from "../../trim";
import { type Cast, integer, nothing, string, time } from "../casts";
import type { Context } from "../context";
import { at, type Step } from "../failure";
import { type Form, named, pure, unary } from "../form";
import { wrongType } from "../values/types";

interface Unit {
  /** As the query spelled it. */
  readonly name: string;
  readonly nanos: bigint;
}

const timeUnit: Cast<Unit> = (name) => {
  if (typeof name === "string") {
    const nanos = timeUnitNamed(trim(name));
    if (nanos !== undefined) return { name, nanos };
  }
  throw wrongType(name, "Time Unit");
};

const temporal: Cast<Time | CalendarDate> = (value) => {
  if (value instanceof Time || value instanceof CalendarDate) return value;
  throw wrongType(value, "Temporal");
};

function fail(error: QueryError, ...position: Step[]): never {
  throw at(error, ...position);
}

export function outOfRange(...position: Step[]): never {
  const range = `between ${formatTime(MIN_TIME)} and ${formatTime(MAX_TIME)}`;
  fail(invalidArgument(`dates and times must be ${range}`), ...position);
}

function requireDays({ name, nanos }: Unit): void {
  if (nanos !== DAY) fail(invalidArgument(`Invalid time unit '${name}'.`), "unit");
}

function asLong(count: bigint): bigint {
  return isLong(count) ? count : fail(invalidArgument("The result does not fit in a 64-bit integer."));
}

function now({ gate }: Context): Time {
  return Time.fromMicros(gate.transaction.now);
}

export function timeFromText(text: string, context: Context): Time {
  if (text === "now") return now(context);
  context.gate.transaction.spend(text.length);
  return parseFqlTime(trim(text)) ?? fail(invalidArgument(`Cannot cast '${text}' to a time.`));
}

export function dateFromText(text: string, context: Context): CalendarDate {
  context.gate.transaction.spend(text.length);
  return parseDate(trim(text)) ?? fail(invalidArgument(`Cannot cast '${text}' to a date.`));
}

function field(name: string, key: keyof TimeFields): Form {
  return unary(name, time, (value) => BigInt(timeFields(value)[key]));
}

function shifting(name: string, direction: bigint): Form {
  return named(
    name,
    pure({ base: temporal, offset: integer, unit: timeUnit }, ({ base, offset, unit }) => {
      if (base instanceof Time)
        return addToTime(base, direction * offset, unit.nanos) ?? outOfRange("offset");
      requireDays(unit);
      return addDays(base, direction * offset) ?? outOfRange("offset");
    }),
  );
}

export const TIME: readonly Form[] = [
  unary("now", nothing, (_null, context) => now(context)),
  unary("time", string, timeFromText),
  unary("date", string, dateFromText),
  pure({ epoch: integer, unit: timeUnit }, ({ epoch, unit }) => timeAt(epoch * unit.nanos) ?? outOfRange()),
  unary("to_micros", time, (value) => asLong(unitsSinceEpoch(value, MICROSECOND))),
  unary("to_millis", time, (value) => asLong(unitsSinceEpoch(value, MILLISECOND))),
  unary("to_seconds", time, (value) => unitsSinceEpoch(value, SECOND)),
  field("second", "second"),
  field("minute", "minute"),
  field("hour", "hour"),
  field("day_of_month", "dayOfMonth"),
  field("day_of_week", "dayOfWeek"),
  field("day_of_year", "dayOfYear"),
  field("month", "month"),
  field("year", "year"),
  shifting("time_add", 1n),
  shifting("time_subtract", -1n),
  pure({ time_diff: temporal, other: temporal, unit: timeUnit }, ({ time_diff: start, other: end, unit }) => {
    if (start instanceof Time && end instanceof Time) return asLong(unitsBetween(start, end, unit.nanos));
    if (start instanceof Time || end instanceof Time)
      fail(invalidArgument("Incompatible time arguments."), "time_diff");
    requireDays(unit);
    return BigInt(end.epochDays - start.epochDays);
  }),
];
