import { dateAt, timeAt } from "./time";
import type { CalendarDate, Time } from "./value";

/** Arithmetic on times and dates. A unit is its length in nanoseconds; every day has 24 hours. */

export const MICROSECOND = 1000n;
export const MILLISECOND = 1000n * MICROSECOND;
export const SECOND = 1000n * MILLISECOND;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;
export const DAY = 24n * HOUR;

const UNITS: ReadonlyMap<string, bigint> = new Map([
  ["nanosecond", 1n],
  ["microsecond", MICROSECOND],
  ["millisecond", MILLISECOND],
  ["second", SECOND],
  ["minute", MINUTE],
  ["hour", HOUR],
  ["half day", DAY / 2n],
  ["day", DAY],
]);

/** By its name, singular or plural. */
export function timeUnitNamed(name: string): bigint | undefined {
  return UNITS.get(name.endsWith("s") ? name.slice(0, -1) : name);
}

/** Undefined if the result is out of range. */
export function addToTime(time: Time, amount: bigint, unit: bigint): Time | undefined {
  return timeAt(time.epochNanos + amount * unit);
}

/** Undefined if the result is out of range. */
export function addDays(date: CalendarDate, days: bigint): CalendarDate | undefined {
  return dateAt(date.epochDays + Number(days));
}

/** Rounded down, also before 1970. It may not fit in 64 bits. */
export function unitsSinceEpoch({ epochNanos }: Time, unit: bigint): bigint {
  return (epochNanos < 0n ? epochNanos - unit + 1n : epochNanos) / unit;
}

/** The whole units from `start` to `end`, negative if `end` comes first. It may not fit in 64 bits. */
export function unitsBetween(start: Time, end: Time, unit: bigint): bigint {
  // For this unit alone, Java counted the ticks of the clock between the two.
  if (unit === MILLISECOND) return unitsSinceEpoch(end, unit) - unitsSinceEpoch(start, unit);
  return (end.epochNanos - start.epochNanos) / unit;
}
