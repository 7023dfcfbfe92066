import { KeyWriter } from "../../../values/keys";
import { sameValue } from "../../../values/order";
import { isArray, isFields, Ref, Transient, type Value } from "../../../values/value";
import { Action } from "./events";
import { UnresolvedRef } from "./names";

/** Equality as `Equals` has it. Numbers of either type compare by value, but only at the top level. */
export function equal(a: Value, b: Value): boolean {
  if (typeof a === "bigint" && typeof b === "number") return Object.is(Number(a), b);
  if (typeof a === "number" && (typeof b === "bigint" || typeof b === "number"))
    return Object.is(a, Number(b));
  return identical(a, b);
}

/** Equality as arrays have it for their elements. */
export function identical(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a instanceof Action && typeof b === "string") return a.matches(b);
  if (b instanceof Action && typeof a === "string") return b.matches(a);
  if (a instanceof UnresolvedRef) return b instanceof UnresolvedRef && identityOf(a) === identityOf(b);
  if (b instanceof UnresolvedRef) return false;
  if (a instanceof Transient || b instanceof Transient) return identical(plain(a), plain(b));
  const matches = (member: Value, other: Value | undefined): boolean =>
    other !== undefined && identical(member, other);
  if (isArray(a)) return isArray(b) && a.length === b.length && a.every((item, i) => matches(item, b[i]));
  if (isFields(a))
    return isFields(b) && a.size === b.size && [...a].every(([key, member]) => matches(member, b.get(key)));
  return sameValue(a, b);
}

function plain(value: Value): Value {
  return value instanceof Transient ? value.toPlain() : value;
}

/** A key for maps, shared by exactly the values that are identical. */
export function identityOf(value: Value): string {
  return new KeyWriter()
    .exact([spelledOut(value)])
    .finish()
    .toString("latin1");
}

/** A key holds no unknown name, and no database of a ref. These become arrays, so every array says what it is. */
function spelledOut(value: Value): Value {
  if (isArray(value)) return ["array", value.map(spelledOut)];
  if (isFields(value)) return new Map([...value].map(([key, member]) => [key, spelledOut(member)]));
  if (value instanceof Ref) return ["ref", value.database, value];
  if (value instanceof UnresolvedRef)
    return ["name", value.kind, value.name ?? null, spelledOut(value.scope), value.id ?? null];
  return value instanceof Transient ? spelledOut(value.toPlain()) : value;
}
