import { printExpression } from "@server/udf/v4/text";
import { unwrapObject } from "@server/udf/v4/text/print-inline";
import { fields, type Fields, isArray, isFields, type Value, valueAt } from "@server/values/value";

/** Reading the JSON of a v4 response, in which refs, times and the like are objects with one `@` key. */

const TAGS = ["@ref", "@ts", "@date", "@bytes", "@uuid", "@set", "@query"];

export function textAt(value: Value | undefined, ...path: string[]): string {
  const found = valueAt(value, ...path);
  return typeof found === "string" ? found : "";
}

/** Definitions hold either one item or a list of them. */
export function listAt(value: Value | undefined, ...path: string[]): readonly Value[] {
  const found = valueAt(value, ...path) ?? [];
  return isArray(found) ? found : [found];
}

/** The members of an object, or undefined for any other value. */
export function membersOf(value: Value | undefined): Fields | undefined {
  if (!isFields(value) || (value.size === 1 && TAGS.some((tag) => value.has(tag)))) return undefined;
  return unwrapObject(value);
}

/** As it would be typed in FQL v4, on one line. */
export function literalOf(value: Value): string {
  return printExpression(fields({ quote: value }));
}

export function textOf(value: Value | undefined): string {
  return typeof value === "string" ? value : literalOf(value ?? null);
}

export interface RefParts {
  readonly id: string;
  /** The built-in collection that it is in, such as `indexes`. Empty for a built-in collection itself. */
  readonly kind: string;
  /** For a user's document. */
  readonly collection: string | undefined;
}

/** Undefined also for a ref into another database. */
export function refParts(value: Value | undefined): RefParts | undefined {
  const ref = valueAt(value, "@ref");
  const owner = valueAt(ref, "collection", "@ref");
  if (!isFields(ref) || ref.has("database") || valueAt(owner, "database")) return undefined;
  const id = textAt(ref, "id");
  return valueAt(owner, "collection")
    ? { id, kind: "documents", collection: textAt(owner, "id") }
    : { id, kind: textAt(owner, "id"), collection: undefined };
}

/** FQL v10 names a role or a resource where v4 holds its ref. */
export function nameOf(value: Value | undefined): string {
  return refParts(value)?.id ?? textOf(value);
}

export function namedRef(kind: string, name: string): Value {
  const ref = (id: string, collection?: Value): Value => fields({ "@ref": fields({ id, collection }) });
  return ref(name, kind ? ref(kind) : undefined);
}
