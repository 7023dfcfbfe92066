import { CalendarDate, Time } from "./value";

/** Calendar arithmetic and ISO 8601 text. `Date` is of no use here: it stops at milliseconds. */

const NANOS_PER_SECOND = 1_000_000_000n;
const NANOS_PER_DAY = 86_400n * NANOS_PER_SECOND;
const DAYS_PER_ERA = 146_097;
const DAYS_FROM_MARCH_OF_YEAR_0_TO_1970 = 719_468;

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

// Both conversions count from 1 March, which puts the leap day last (Howard Hinnant's algorithms).

function daysFromCivil({ year, month, day }: CivilDate): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const era = Math.floor(marchYear / 400);
  const yearOfEra = marchYear - era * 400;
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  return era * DAYS_PER_ERA + daysBeforeYear(yearOfEra) + dayOfYear - DAYS_FROM_MARCH_OF_YEAR_0_TO_1970;
}

function civilFromDays(epochDays: number): CivilDate {
  const days = epochDays + DAYS_FROM_MARCH_OF_YEAR_0_TO_1970;
  const era = Math.floor(days / DAYS_PER_ERA);
  const dayOfEra = days - era * DAYS_PER_ERA;
  const leapDays =
    Math.floor(dayOfEra / 1460) - Math.floor(dayOfEra / 36_524) + Math.floor(dayOfEra / 146_096);
  const yearOfEra = Math.floor((dayOfEra - leapDays) / 365);
  const dayOfYear = dayOfEra - daysBeforeYear(yearOfEra);
  const marchMonth = Math.floor((5 * dayOfYear + 2) / 153);
  const month = ((marchMonth + 2) % 12) + 1;
  return {
    year: yearOfEra + era * 400 + (month <= 2 ? 1 : 0),
    month,
    day: dayOfYear - Math.floor((153 * marchMonth + 2) / 5) + 1,
  };
}

function daysBeforeYear(yearOfEra: number): number {
  return yearOfEra * 365 + Math.floor(yearOfEra / 4) - Math.floor(yearOfEra / 100);
}

/** The UTC day of a time, and the nanoseconds since its midnight. */
export function splitTime({ epochNanos }: Time): { date: CalendarDate; nanoOfDay: number } {
  const nanoOfDay = ((epochNanos % NANOS_PER_DAY) + NANOS_PER_DAY) % NANOS_PER_DAY;
  return {
    date: new CalendarDate(Number((epochNanos - nanoOfDay) / NANOS_PER_DAY)),
    nanoOfDay: Number(nanoOfDay),
  };
}

export function startOfDay(date: CalendarDate): Time {
  return new Time(BigInt(date.epochDays) * NANOS_PER_DAY);
}

/** The limits of Java's `Instant`. Dates stop one year short of them, as `LocalDate` does. */
export const MIN_TIME = startOfDay(new CalendarDate(daysFromCivil({ year: -1e9, month: 1, day: 1 })));
export const MAX_TIME = new Time(
  BigInt(daysFromCivil({ year: 1e9 + 1, month: 1, day: 1 })) * NANOS_PER_DAY - 1n,
);
const MIN_EPOCH_DAYS = daysFromCivil({ year: -999_999_999, month: 1, day: 1 });
const MAX_EPOCH_DAYS = daysFromCivil({ year: 999_999_999, month: 12, day: 31 });

/** Undefined if it is out of range. Whatever is computed from users' input is made here or by `dateAt`. */
export function timeAt(epochNanos: bigint): Time | undefined {
  return epochNanos >= MIN_TIME.epochNanos && epochNanos <= MAX_TIME.epochNanos
    ? new Time(epochNanos)
    : undefined;
}

export function dateAt(epochDays: number): CalendarDate | undefined {
  return epochDays >= MIN_EPOCH_DAYS && epochDays <= MAX_EPOCH_DAYS ? new CalendarDate(epochDays) : undefined;
}

export interface DateFields {
  readonly year: number;
  readonly month: number;
  readonly dayOfMonth: number;
  /** From 1 for Monday to 7 for Sunday. */
  readonly dayOfWeek: number;
  readonly dayOfYear: number;
}

export interface TimeFields extends DateFields {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
}

export function dateFields({ epochDays }: CalendarDate): DateFields {
  const { year, month, day } = civilFromDays(epochDays);
  // 1970 began on a Thursday.
  const dayOfWeek = (((epochDays % 7) + 10) % 7) + 1;
  const dayOfYear = epochDays - daysFromCivil({ year, month: 1, day: 1 }) + 1;
  return { year, month, dayOfMonth: day, dayOfWeek, dayOfYear };
}

/** In UTC. */
export function timeFields(time: Time): TimeFields {
  const { date, nanoOfDay } = splitTime(time);
  const second = Math.floor(nanoOfDay / 1e9);
  return {
    ...dateFields(date),
    hour: Math.floor(second / 3600),
    minute: Math.floor(second / 60) % 60,
    second: second % 60,
  };
}

const DATE = String.raw`(\d{4}|-(?!0+-)\d{4,10}|\+\d{5,10})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])`;
const CLOCK = String.raw`([01]\d|2[0-4]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{0,9}))?)?`;
const ZONE = String.raw`Z|[-+]\d\d(?::[0-5]\d(?::[0-5]\d)?|[0-5]\d)`;
const DATE_TEXT = new RegExp(`^${DATE}$`);
const ISO_TIME_TEXT = new RegExp(String.raw`^${DATE}T${CLOCK}(${ZONE}|[-+]\d\d)$`, "i");
const FQL_TIME_TEXT = new RegExp(`^${DATE}T${CLOCK}(${ZONE}|Z[-+]0000)$`, "i");
const MAX_OFFSET_SECONDS = 18 * 3600;

export function parseDate(text: string): CalendarDate | undefined {
  const match = DATE_TEXT.exec(text);
  const day = match && dayOf(match);
  return day?.exists ? dateAt(day.epochDays) : undefined;
}

/** The zone is required: without one the text names no instant. */
export function parseTime(text: string): Time | undefined {
  const match = ISO_TIME_TEXT.exec(text);
  return match && dayOf(match).exists ? timeOf(match) : undefined;
}

/** As both versions of FQL read a time: 30 February is the last of February, and an offset needs its minutes. */
export function parseFqlTime(text: string): Time | undefined {
  const match = FQL_TIME_TEXT.exec(text);
  return match ? timeOf(match) : undefined;
}

/** The day that was written, or the last of its month if there is no such day. */
function dayOf(match: RegExpExecArray): { epochDays: number; exists: boolean } {
  const written = { year: Number(match[1]), month: Number(match[2]), day: Number(match[3]) };
  const epochDays = daysFromCivil(written);
  const { month, day } = civilFromDays(epochDays);
  const exists = month === written.month;
  return { epochDays: exists ? epochDays : epochDays - day, exists };
}

function timeOf(match: RegExpExecArray): Time | undefined {
  const [hour, minute, second = 0, fraction = "", zone = ""] = match.slice(4) as (string | undefined)[];
  const secondOfDay = Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  const nanoOfDay = BigInt(secondOfDay) * NANOS_PER_SECOND + BigInt(fraction.padEnd(9, "0"));
  const offset = offsetSeconds(zone);
  // 24:00 is the end of the day, and nothing comes after it.
  if (nanoOfDay > NANOS_PER_DAY || Math.abs(offset) > MAX_OFFSET_SECONDS) return undefined;
  return timeAt(
    BigInt(dayOf(match).epochDays) * NANOS_PER_DAY + nanoOfDay - BigInt(offset) * NANOS_PER_SECOND,
  );
}

function offsetSeconds(zone: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = zone.match(/\d\d/g)?.map(Number) ?? [];
  return (zone.startsWith("-") ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
}

export function formatDate(date: CalendarDate): string {
  const { year, month, day } = civilFromDays(date.epochDays);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${pad(Math.abs(year), 4)}-${pad(month, 2)}-${pad(day, 2)}`;
}

/** In UTC, with the fewest of 0, 3, 6 or 9 fraction digits that lose nothing. */
export function formatTime(time: Time): string {
  const { date, nanoOfDay } = splitTime(time);
  const second = Math.floor(nanoOfDay / 1e9);
  const clock = `${pad(Math.floor(second / 3600), 2)}:${pad(Math.floor(second / 60) % 60, 2)}:${pad(second % 60, 2)}`;
  const fraction = pad(nanoOfDay % 1e9, 9).replace(/(000)+$/, "");
  return `${formatDate(date)}T${clock}${fraction && `.${fraction}`}Z`;
}

function pad(value: number, width: number): string {
  return String(value).padStart(width, "0");
}
