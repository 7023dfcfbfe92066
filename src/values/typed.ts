/** Stored values as GraphQL's types read them. Each conversion gives undefined for a value that does not fit. */
import { parseDate, parseTime } from "./time";
import { CalendarDate, type Fields, isArray, isFields, parseLong, Ref, Time, type Value } from "./value";

export const CONVERSIONS = {
  String: (value: Value) => (typeof value === "string" ? value : undefined),
  Boolean: (value: Value) => (typeof value === "boolean" ? value : undefined),
  Int: (value: Value) =>
    typeof value === "bigint" && value === BigInt.asIntN(32, value) ? value : undefined,
  Long: (value: Value) => (typeof value === "bigint" ? value : undefined),
  Float: (value: Value): number | undefined => {
    if (typeof value === "bigint") return Number(value);
    return typeof value === "number" && Number.isFinite(value) ? value : undefined;
  },
  ID: (value: Value) => (typeof value === "string" || typeof value === "bigint" ? String(value) : undefined),
  Date: (value: Value) =>
    value instanceof CalendarDate ? value : typeof value === "string" ? parseDate(value) : undefined,
  Time: (value: Value) =>
    value instanceof Time ? value : typeof value === "string" ? parseTime(value) : undefined,
} as const;

export type ScalarName = keyof typeof CONVERSIONS;

export function isScalarName(name: string): name is ScalarName {
  return Object.hasOwn(CONVERSIONS, name);
}

/** A scalar; the id in a ref, which some apps stored as a bare string; or an enum, as its values in their order. */
export type ValueType = ScalarName | "Ref" | readonly string[];

/**
 * What filters and orders compare: null for a misfit, and for an enum the value's place. Indexes store the result,
 * so any change to it needs them rebuilt.
 */
export function comparable(type: ValueType, value: Value): Value {
  if (type === "Ref")
    return value instanceof Ref ? value.id : typeof value === "string" ? (parseLong(value) ?? null) : null;
  if (typeof type === "string") return CONVERSIONS[type](value) ?? null;
  const place = typeof value === "string" ? type.indexOf(value) : -1;
  return place < 0 ? null : BigInt(place);
}

/** The way to a field of a document's data, through embedded objects and lists. */
export interface TypedPath {
  readonly steps: readonly { readonly name: string; readonly many: boolean }[];
  readonly type: ValueType;
}

/** One value for each item of the lists on the way, or just one if there are no lists. */
export function comparablesAt(data: Fields, { steps, type }: TypedPath): Value[] {
  let values: readonly Value[] = [data];
  for (const { name, many } of steps) {
    const members = values.map((holder) => (isFields(holder) ? (holder.get(name) ?? null) : null));
    values = many ? members.flatMap((member) => (isArray(member) ? member : [])) : members;
  }
  return values.map((value) => comparable(type, value));
}
