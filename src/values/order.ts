import { compareStrings } from "./collation/sort-key";
import {
  Bytes,
  CalendarDate,
  type Fields,
  isArray,
  isFields,
  Lambda,
  Ref,
  Time,
  Transient,
  Uuid,
  type Value,
} from "./value";

type Plain = Exclude<Value, Transient>;

/**
 * Fauna's total order, as -1, 0 or 1: numbers, bytes, strings, arrays, objects, refs, times, dates, lambdas,
 * UUIDs, false, true, null. It is the order of the bytes of `KeyWriter.ordered`.
 *
 * Longs and doubles compare by exact value, with NaN last. Refs compare by id, then collection.
 */
export function compareValues(left: Value, right: Value): number {
  if (left === right) return 0;
  if (typeof left === "string" && typeof right === "string") return compareStrings(left, right);
  if (isNumber(left) && isNumber(right)) return compareNumbers(left, right);
  if (left instanceof Transient) return compareValues(left.toPlain(), right);
  if (right instanceof Transient) return compareValues(left, right.toPlain());
  return compareNatively(typeRank(left), typeRank(right)) || compareWithinType(left, right);
}

/** Deep equality in which a long is never a double and key order is ignored. NaN is NaN, and -0 is 0. */
export function sameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a instanceof Transient) return sameValue(a.toPlain(), b);
  if (b instanceof Transient) return sameValue(a, b.toPlain());
  if (typeof a !== "object" || a === null) return Object.is(a, b);
  if (a instanceof Ref) return a.equals(b);
  if (isArray(a)) return isArray(b) && a.length === b.length && a.every((item, i) => sameMember(item, b[i]));
  if (isFields(a)) return isFields(b) && sameFields(a, b);
  if (a instanceof Lambda) {
    return b instanceof Lambda && a.apiVersion === b.apiVersion && sameFields(a.source, b.source);
  }
  return compareValues(a, b) === 0;
}

/** An object as the sequence by which it sorts: key, value, key, value, in the keys' UTF-16 order. */
export function sortedMembers(fields: Fields): Value[] {
  const members: Value[] = [];
  for (const [key, value] of [...fields].sort(([a], [b]) => compareNatively(a, b))) members.push(key, value);
  return members;
}

function isNumber(value: Value): value is bigint | number {
  return typeof value === "bigint" || typeof value === "number";
}

function typeRank(value: Plain): number {
  if (isNumber(value)) return 0;
  if (value instanceof Bytes) return 1;
  if (typeof value === "string") return 2;
  if (isArray(value)) return 3;
  if (isFields(value)) return 4;
  if (value instanceof Ref) return 5;
  if (value instanceof Time) return 6;
  if (value instanceof CalendarDate) return 7;
  if (value instanceof Lambda) return 8;
  if (value instanceof Uuid) return 9;
  return value === null ? 12 : value ? 11 : 10;
}

function compareWithinType(a: Plain, b: Plain): number {
  if (a instanceof Ref && b instanceof Ref) {
    return compareNatively(a.id, b.id) || compareNatively(a.collection, b.collection);
  }
  if (isArray(a) && isArray(b)) return compareArrays(a, b);
  if (a instanceof Time && b instanceof Time) return compareNatively(a.epochNanos, b.epochNanos);
  if (a instanceof CalendarDate && b instanceof CalendarDate)
    return compareNatively(a.epochDays, b.epochDays);
  if (isFields(a) && isFields(b)) return compareArrays(sortedMembers(a), sortedMembers(b));
  if (a instanceof Bytes && b instanceof Bytes) return Buffer.compare(a.bytes, b.bytes);
  if (a instanceof Uuid && b instanceof Uuid) return compareNatively(a.text, b.text);
  if (a instanceof Lambda && b instanceof Lambda) {
    return compareArrays([a.apiVersion, a.source], [b.apiVersion, b.source]);
  }
  return 0;
}

/** JavaScript compares a bigint with a number exactly, without rounding either. */
function compareNatively<T extends bigint | number | string>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function compareNumbers(a: bigint | number, b: bigint | number): number {
  return compareNatively(a, b) || Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function compareArrays(a: readonly Value[], b: readonly Value[]): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = compareValues(a[i] ?? null, b[i] ?? null);
    if (order !== 0) return order;
  }
  return compareNatively(a.length, b.length);
}

function sameMember(member: Value, other: Value | undefined): boolean {
  return other !== undefined && sameValue(member, other);
}

function sameFields(a: Fields, b: Fields): boolean {
  if (a.size !== b.size) return false;
  for (const [key, member] of a) if (!sameMember(member, b.get(key))) return false;
  return true;
}
