import { invalidArgument, type QueryError } from "../../../db/errors";
import { storedTypeOf } from "../../../db/kinds/validation";
import { NATIVE } from "../../../db/native";
import { Lambda, Ref, Transient, type Value } from "../../../values/value";
import { FqlSet } from "../sets/set";
import { Action } from "./events";
import { UnresolvedRef } from "./names";
import { Page } from "./page";

const REF_TYPES = new Map<number, string>([
  [NATIVE.collections, "Collection Ref"],
  [NATIVE.indexes, "Index Ref"],
  [NATIVE.databases, "Database Ref"],
  [NATIVE.keys, "Key Ref"],
  [NATIVE.functions, "User Function Ref"],
]);

/** A value's type, as Fauna named it in errors. */
export function typeOf(value: Value): string {
  if (typeof value === "bigint") return "Integer";
  if (value instanceof Ref) return REF_TYPES.get(value.collection) ?? "Ref";
  if (value instanceof Lambda) return "Lambda";
  if (value instanceof UnresolvedRef) return refTypeOf(value);
  if (value instanceof FqlSet) return "Set";
  if (value instanceof Page) return "Page";
  if (value instanceof Action) return "Action";
  if (value instanceof Transient) return "Object";
  const stored = storedTypeOf(value);
  return stored === "Map" ? "Object" : stored;
}

/** For a ref that is given by its names, as an `UnresolvedRef` is. */
export function refTypeOf({ kind, name, id }: { kind: number; name?: unknown; id?: unknown }): string {
  return (id === undefined && REF_TYPES.get(name === undefined ? NATIVE.collections : kind)) || "Ref";
}

/** "A", "A or B", "A, B, or C". */
export function anyOf(types: readonly string[]): string {
  return types.length <= 2
    ? types.join(" or ")
    : `${types.slice(0, -1).join(", ")}, or ${types.at(-1) ?? ""}`;
}

export function wrongType(value: Value, ...expected: string[]): QueryError {
  return wrongTypeName(typeOf(value), ...expected);
}

export function wrongTypeName(provided: string, ...expected: string[]): QueryError {
  return invalidArgument(`${anyOf(expected)} expected, ${provided} provided.`);
}
