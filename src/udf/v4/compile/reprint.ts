import { parseJson } from "../../../values/json";
import { type Fields, fields, isArray, isFields, Transient, type Value } from "../../../values/value";
import { isAtLeast } from "../api-version";
import type { Context } from "../context";
import { FqlSet } from "../sets/set";
import { UnresolvedRef } from "../values/names";
import { render } from "../values/render";
import type { Compiler } from "./node";

function mapMembers(members: Fields, each: (member: Value, key: string) => Value): Fields {
  return new Map([...members].map(([key, member]) => [key, each(member, key)]));
}

/** The members of `object` or `let`, which are wrapped in `@obj` where a key could be mistaken for a tag. */
export function unwrapMembers(members: Fields): Fields {
  const inner = members.size === 1 && members.get("@obj");
  return isFields(inner) ? inner : members;
}

export function wrapMembers(members: Fields): Fields {
  return [...members.keys()].some((key) => key.startsWith("@")) ? fields({ "@obj": members }) : members;
}

/** An expression that has been compiled, as Fauna printed it back. Tools compare the two to find changes. */
export function reprint(compiler: Compiler, wire: Value): Value {
  const again = (inner: Value): Value => reprint(compiler, inner);
  const members = (object: Fields): Fields => wrapMembers(mapMembers(unwrapMembers(object), again));
  if (isArray(wire)) return wire.map(again);
  if (!isFields(wire)) return wire;
  if (wire.has("@obj")) return again(wire.get("@obj") ?? null);
  const ordered = new Map(compiler.keysOf(wire).map((key) => [key, wire.get(key) ?? null]));
  return mapMembers(ordered, (member, key) => {
    if (key === "quote" || key.startsWith("@")) return member;
    if (key === "object") return members(member as Fields);
    if (key === "let")
      return isArray(member)
        ? letBindings((member as Fields[]).map((one) => mapMembers(one, again)))
        : members(member as Fields);
    const takesList = (key === "and" || key === "or") && isAtLeast(compiler.version, "3");
    return takesList && !isArray(member) ? [again(member)] : again(member);
  });
}

/** As one object, unless that would lose a binding or let JavaScript reorder them. */
function letBindings(bindings: readonly Fields[]): Value {
  const merged = new Map(bindings.flatMap((binding) => [...binding]));
  const isSafe =
    merged.size === bindings.length && [...merged.keys()].every((name) => !/^(\d+$|@)/.test(name));
  return isSafe ? merged : bindings;
}

/** An expression that evaluates to the value. */
export function toExpression(context: Context, value: Value): Value {
  const again = (inner: Value): Value => toExpression(context, inner);
  context.gate.transaction.spend(1);
  if (isArray(value)) return value.map(again);
  if (isFields(value)) return fields({ object: wrapMembers(mapMembers(value, again)) });
  if (value === null || typeof value !== "object") return value;
  const hasTag = !(value instanceof Transient) || value instanceof FqlSet || value instanceof UnresolvedRef;
  return hasTag ? parseJson(render({ ...context, version: "4" }, value)) : again(value.toPlain());
}
