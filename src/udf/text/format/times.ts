import { type DateFields, dateFields, splitTime, type TimeFields, timeFields } from "../../../values/time";
import { CalendarDate, type Time } from "../../../values/value";

/** What follows `%t`, in English and in UTC. Undefined if it names nothing that the value has. */
export function timeField(value: Time | CalendarDate, suffix: string): string | undefined {
  if (value instanceof CalendarDate) return OF_DATE[suffix]?.(dateFields(value));
  const nano = splitTime(value).nanoOfDay % 1e9;
  const epochSecond = (value.epochNanos - BigInt(nano)) / 1_000_000_000n;
  return OF_TIME[suffix]?.({ ...timeFields(value), nano, epochSecond });
}

interface Moment extends TimeFields {
  readonly nano: number;
  readonly epochSecond: bigint;
}

type Printers<Fields> = Partial<Record<string, (fields: Fields) => string>>;

const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);
const DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

const pad = (value: number, width = 2): string => String(value).padStart(width, "0");
const monthName = ({ month }: DateFields): string => MONTHS[month - 1] ?? "";
const dayName = ({ dayOfWeek }: DateFields): string => DAYS[dayOfWeek - 1] ?? "";
const yearOfEra = ({ year }: DateFields): number => (year > 0 ? year : 1 - year);
const clockHour = ({ hour }: Moment): number => hour % 12 || 12;
const millisecond = ({ nano }: Moment): number => Math.floor(nano / 1e6);

/** Each letter of the layout stands for its field. */
function composed<Fields>(layout: string, printers: Printers<Fields>, fields: Fields): string {
  return layout.replace(/\w/g, (suffix) => printers[suffix]?.(fields) ?? suffix);
}

const OF_DATE: Printers<DateFields> = {
  B: monthName,
  b: (date) => monthName(date).slice(0, 3),
  h: (date) => composed("b", OF_DATE, date),
  A: dayName,
  a: (date) => dayName(date).slice(0, 3),
  C: (date) => pad(Math.floor(yearOfEra(date) / 100)),
  Y: (date) => pad(yearOfEra(date), 4),
  y: (date) => pad(yearOfEra(date) % 100),
  j: (date) => pad(date.dayOfYear, 3),
  m: (date) => pad(date.month),
  d: (date) => pad(date.dayOfMonth),
  e: (date) => String(date.dayOfMonth),
  D: (date) => composed("m/d/y", OF_DATE, date),
  F: (date) => composed("Y-m-d", OF_DATE, date),
};

const OF_TIME: Printers<Moment> = {
  ...OF_DATE,
  H: (time) => pad(time.hour),
  k: (time) => String(time.hour),
  I: (time) => pad(clockHour(time)),
  l: (time) => String(clockHour(time)),
  M: (time) => pad(time.minute),
  S: (time) => pad(time.second),
  L: (time) => pad(millisecond(time), 3),
  N: (time) => pad(time.nano, 9),
  p: (time) => (time.hour < 12 ? "am" : "pm"),
  z: () => "+0000",
  Z: () => "Z",
  s: (time) => String(time.epochSecond),
  Q: (time) => String(time.epochSecond * 1000n + BigInt(millisecond(time))),
  R: (time) => composed("H:M", OF_TIME, time),
  T: (time) => composed("H:M:S", OF_TIME, time),
  r: (time) => composed("I:M:S p", OF_TIME, time).toUpperCase(),
  c: (time) => composed("a b d T Z Y", OF_TIME, time),
};
