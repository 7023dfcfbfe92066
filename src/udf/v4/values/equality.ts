import { KeyWriter } from "../../../values/keys";
import { sameValue } from "../../../values/order";
import type { Value } from "../../../values/value";
import { Action } from "./events";
import { UnresolvedRef } from "./names";

/** Equality as `Equals` has it. Numbers of either type compare by value, but only at the top level. */
export function equal(a: Value, b: Value): boolean {
  if (typeof a === "string" && typeof b === "string") return a === b;
  if (typeof a === "bigint" && typeof b === "number") return Number(a) === b;
  if (typeof a === "number" && typeof b === "bigint") return a === Number(b);
  if (a instanceof Action && typeof b === "string") return a.matches(b);
  if (b instanceof Action && typeof a === "string") return b.matches(a);
  return identical(a, b);
}

/** Equality as arrays have it for their elements. */
export function identical(a: Value, b: Value): boolean {
  if (a instanceof UnresolvedRef || b instanceof UnresolvedRef) return identityOf(a) === identityOf(b);
  return sameValue(a, b);
}

/** A key for maps, shared by exactly the values that are identical. */
export function identityOf(value: Value): string {
  if (!(value instanceof UnresolvedRef)) return new KeyWriter().exact([value]).finish().toString("latin1");
  const { kind, name, scope, id = null } = value;
  return `?${identityOf([BigInt(kind), name, typeof scope === "number" ? scope : identityOf(scope), id])}`;
}
