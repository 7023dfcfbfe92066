import { dateFields, parseDate, parseFqlTime, splitTime, timeAt, timeFields } from "../../../values/time";
import {
  addDays,
  DAY,
  MICROSECOND,
  MILLISECOND,
  SECOND,
  timeUnitNamed,
  unitsBetween,
  unitsSinceEpoch,
} from "../../../values/time-units";
import { CalendarDate, Time } from "../../../values/value";
import { type Numeric, toLong } from "../../numbers/long";
import { decimalOf } from "../../numbers/rounding";
import { type Context, OBSERVE } from "../context";
import { Members } from "../members";
import { instanceOf, number, string } from "../parameters";
import { Module } from "../values/runtime";
import { fitted } from "./numbers";
import { VALUE_MEMBERS } from "./scalars";

function timeUnit(context: Context, name: string): bigint {
  const unit = timeUnitNamed(name);
  if (unit === undefined) throw context.failure("invalid_unit", `\`${name}\` is not a valid time unit.`);
  return unit;
}

function overflow(context: Context, type: "Time" | "Date", isBefore: boolean): Error {
  return context.failure(
    `invalid_${type.toLowerCase()}`,
    `${type} exceeds the ${isBefore ? "minimum" : "maximum"} value.`,
  );
}

/** A double counts as the digits that it prints with, so that 0.1 seconds is exact. */
function nanosOf(amount: Numeric, unit: bigint): bigint {
  const { digits, exponent } = decimalOf(amount);
  return exponent < 0n ? (digits * unit) / 10n ** -exponent : digits * unit * 10n ** exponent;
}

function shifted(context: Context, { epochNanos }: Time, amount: Numeric, unitName: string): Time {
  const unit = timeUnit(context, unitName);
  const time = Number.isFinite(Number(amount)) ? timeAt(epochNanos + nanosOf(amount, unit)) : undefined;
  // The first and the last year of a time's range have no date.
  if (!time || !addDays(splitTime(time).date, 0n)) throw overflow(context, "Time", amount < 0);
  return time;
}

function shiftedDate(
  context: Context,
  date: CalendarDate,
  amount: Numeric,
  unitName: string,
  sign: bigint,
): CalendarDate {
  if (timeUnitNamed(unitName) !== DAY)
    throw context.failure("invalid_unit", `\`${unitName}\` is not a valid date unit.`);
  const days = sign * toLong(typeof amount === "number" ? Math.round(amount) : amount);
  const result = addDays(date, days);
  if (!result) throw overflow(context, "Date", days < 0n);
  return result;
}

const AMOUNT = [number("amount"), string("unit")] as const;
const DATE_FIELDS = ["year", "month", "dayOfMonth", "dayOfWeek", "dayOfYear"] as const;

export const TIME_MEMBERS = new Members<Time>(VALUE_MEMBERS)
  .method("add", AMOUNT, shifted)
  .method("subtract", AMOUNT, (context, self, amount, unit) => shifted(context, self, -amount, unit))
  .method("difference", [instanceOf("Time", Time)("start"), string("unit")], (context, self, start, unit) =>
    fitted(unitsBetween(start, self, timeUnit(context, unit))),
  )
  .method("toMicros", [], (_context, self) => fitted(unitsSinceEpoch(self, MICROSECOND)))
  .method("toMillis", [], (_context, self) => fitted(unitsSinceEpoch(self, MILLISECOND)))
  .method("toSeconds", [], (_context, self) => unitsSinceEpoch(self, SECOND));
for (const name of [...DATE_FIELDS, "hour", "minute", "second"] as const)
  TIME_MEMBERS.field(name, (_context, self) => BigInt(timeFields(self)[name]));

export const DATE_MEMBERS = new Members<CalendarDate>(VALUE_MEMBERS)
  .method("add", AMOUNT, (context, self, amount, unit) => shiftedDate(context, self, amount, unit, 1n))
  .method("subtract", AMOUNT, (context, self, amount, unit) => shiftedDate(context, self, amount, unit, -1n))
  .method("difference", [instanceOf("Date", CalendarDate)("start")], (_context, self, start) =>
    BigInt(self.epochDays - start.epochDays),
  );
for (const name of DATE_FIELDS) DATE_MEMBERS.field(name, (_context, self) => BigInt(dateFields(self)[name]));

function timeOf(context: Context, _self: unknown, text: string): Time {
  const time = parseFqlTime(text);
  if (!time) throw context.failure("invalid_time", `\`${text}\` is not a valid time.`);
  return time;
}

function dateOf(context: Context, _self: unknown, text: string): CalendarDate {
  const date = parseDate(text);
  if (!date) throw context.failure("invalid_date", `\`${text}\` is not a valid date.`);
  return date;
}

/** The time of the transaction, which is also the `ts` of all that it writes. */
function now(context: Context, method: string): Time {
  context.require(OBSERVE, `\`${method}\``);
  return Time.fromMicros(context.gate.transaction.now);
}

export const TIME_MODULES = [
  new Module(
    "Time",
    new Members()
      .method("()", [string("time")], timeOf)
      .method("fromString", [string("time")], timeOf)
      .method("now", [], (context) => now(context, "now"))
      .method("epoch", [number("offset"), string("unit")], (context, _self, offset, unit) =>
        shifted(context, new Time(0n), offset, unit),
      ),
    (value) => value instanceof Time,
  ),
  new Module(
    "Date",
    new Members()
      .method("()", [string("date")], dateOf)
      .method("fromString", [string("date")], dateOf)
      .method("today", [], (context) => splitTime(now(context, "today")).date),
    (value) => value instanceof CalendarDate,
  ),
  new Module(
    "TransactionTime",
    new Members().method("()", [], (context) => now(context, "TransactionTime")),
    (value, { gate }) =>
      value instanceof Time && value.epochNanos === Time.fromMicros(gate.transaction.now).epochNanos,
  ),
];
