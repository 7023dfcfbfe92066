import { createHash } from "node:crypto";
import { compareValues, sortedMembers } from "../../../values/order";
import { encodeValue } from "../../../values/stored";
import {
  Bytes,
  CalendarDate,
  isArray,
  isFields,
  Lambda,
  parseLong,
  Time,
  Uuid,
  type Value,
} from "../../../values/value";
import type { Context } from "../context";
import { Doc } from "../documents/doc";
import { Id, isNumber, Module, Runtime } from "./runtime";

/** Equality and order in queries. Unlike an index, they take strings by their UTF-16 units. */

export function equal(context: Context, a: Value, b: Value): boolean {
  context.spend(typeof a === "string" ? 1 + (a.length >> 12) : 1);
  if (a === b) return true;
  if (a === null || b === null) {
    const other = a ?? b;
    return other instanceof Doc && !other.exists(context, "`exists`");
  }
  if (isArray(a))
    return isArray(b) && a.length === b.length && a.every((item, at) => equal(context, item, b[at] ?? null));
  if (!isFields(a)) return compare(context, a, b) === 0;
  if (!isFields(b) || a.size !== b.size) return false;
  for (const [key, member] of a) {
    const other = b.get(key);
    if (other === undefined || !equal(context, member, other)) return false;
  }
  return true;
}

/** As `<` compares: undefined for unrelated types. An ID is related to numbers and to strings of digits. */
export function compare(context: Context, a: Value, b: Value): number | undefined {
  if (a instanceof Id || b instanceof Id) {
    const [left, right] = [asNumber(a), asNumber(b)];
    return left === undefined || right === undefined ? undefined : compareValues(left, right);
  }
  return rankOf(a) === rankOf(b) ? sortOrder(context, a, b) : undefined;
}

function asNumber(value: Value): bigint | number | undefined {
  if (value instanceof Id) return value.value;
  return typeof value === "string" ? parseLong(value) : isNumber(value) ? value : undefined;
}

/** The total order that `order` sorts by. */
export function sortOrder(context: Context, a: Value, b: Value): number {
  context.spend(typeof a === "string" ? 1 + (a.length >> 12) : 1);
  if (a === b) return 0;
  if (typeof a === "string" && typeof b === "string") return a < b ? -1 : 1;
  const byType = rankOf(a) - rankOf(b);
  if (byType !== 0) return byType;
  if (isArray(a) && isArray(b)) {
    for (let at = 0; at < Math.min(a.length, b.length); at++) {
      const order = sortOrder(context, a[at] ?? null, b[at] ?? null);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  if (isFields(a) && isFields(b)) {
    context.spend(a.size + b.size);
    return sortOrder(context, sortedMembers(a), sortedMembers(b));
  }
  if (a instanceof Doc && b instanceof Doc)
    return sortOrder(context, identityOf(context, a), identityOf(context, b));
  if (a instanceof Module && b instanceof Module) return sortOrder(context, a.path, b.path);
  if (a instanceof Runtime && b instanceof Runtime) return sortOrder(context, a.toPlain(), b.toPlain());
  return compareValues(a, b);
}

function identityOf(context: Context, doc: Doc): Value[] {
  return [doc.ref.collection, doc.name(context) ?? doc.ref.id, doc.ref.database];
}

const CLASSES = [Id, Doc, Time, CalendarDate, Uuid, undefined, Module, Runtime, Lambda];

function rankOf(value: Value): number {
  if (isNumber(value)) return 0;
  if (value instanceof Bytes) return 1;
  if (typeof value === "string") return 2;
  if (isArray(value)) return 3;
  if (isFields(value)) return 4;
  if (value === null) return 5 + CLASSES.length;
  return 5 + CLASSES.findIndex((kind) => (kind ? value instanceof kind : typeof value === "boolean"));
}

/** Tells which values it has been shown before. */
export class Seen {
  private readonly buckets = new Map<string, Value[]>();

  constructor(private readonly context: Context) {}

  /** Returns whether it is new. */
  add(value: Value): boolean {
    const key = this.keyOf(value);
    const bucket = this.buckets.get(key);
    if (bucket?.some((other) => equal(this.context, value, other))) return false;
    if (bucket) bucket.push(value);
    else this.buckets.set(key, [value]);
    return true;
  }

  /** Short, and the same for equal values. */
  private keyOf(value: Value): string {
    const text = this.textOf(value);
    this.context.spend(1 + (text.length >> 8));
    return text.length > LONGEST_KEY ? createHash("sha256").update(text).digest("base64") : text;
  }

  private textOf(value: Value): string {
    if (typeof value === "number" && Number.isInteger(value)) return String(BigInt(value));
    if (value === null || typeof value !== "object") return String(value);
    if (isArray(value)) return `[${value.map((item) => this.keyOf(item)).join()}]`;
    if (isFields(value)) return this.keyOf(sortedMembers(value));
    if (value instanceof Id) return String(value.value);
    return value instanceof Runtime ? this.keyOf(value.toPlain()) : encodeValue(value);
  }
}

const LONGEST_KEY = 256;
