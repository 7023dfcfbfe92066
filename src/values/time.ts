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

export function daysFromCivil({ year, month, day }: CivilDate): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const era = Math.floor(marchYear / 400);
  const yearOfEra = marchYear - era * 400;
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  return era * DAYS_PER_ERA + daysBeforeYear(yearOfEra) + dayOfYear - DAYS_FROM_MARCH_OF_YEAR_0_TO_1970;
}

export function civilFromDays(epochDays: number): CivilDate {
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

const DATE = /^(\d{4}|-\d{4,9}|\+\d{5,9})-(\d\d)-(\d\d)$/;
const CLOCK = /^(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{0,9}))?)?(?:Z|([-+])(\d\d)(?::?(\d\d))?)$/i;

export function parseDate(text: string): CalendarDate | undefined {
  const match = DATE.exec(text);
  if (!match) return undefined;
  const civil = { year: Number(match[1]), month: Number(match[2]), day: Number(match[3]) };
  const epochDays = daysFromCivil(civil);
  const actual = civilFromDays(epochDays);
  return actual.month === civil.month && actual.day === civil.day ? new CalendarDate(epochDays) : undefined;
}

/** The zone is required: without one the text names no instant. */
export function parseTime(text: string): Time | undefined {
  const separator = text.search(/T/i);
  const date = parseDate(text.slice(0, separator));
  const clock = CLOCK.exec(text.slice(separator + 1));
  if (!date || !clock) return undefined;
  const part = (group: number): number => Number(clock[group] ?? 0);
  const offset = part(6) * 3600 + part(7) * 60;
  if (part(1) > 23 || part(2) > 59 || part(3) > 59 || part(7) > 59 || offset > 18 * 3600) return undefined;
  const seconds = part(1) * 3600 + part(2) * 60 + part(3) + (clock[5] === "-" ? offset : -offset);
  const fraction = BigInt((clock[4] ?? "").padEnd(9, "0"));
  return new Time(startOfDay(date).epochNanos + BigInt(seconds) * NANOS_PER_SECOND + fraction);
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
