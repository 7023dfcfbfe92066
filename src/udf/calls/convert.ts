import { Document } from "../../db/document";
import { isArray, isFields, Ref, Transient, type Value } from "../../values/value";
import type { Context } from "../v10/context";
import { Doc } from "../v10/documents/doc";
import { Budget } from "../v10/limits";
import { Id, mapFields, ownLength, Runtime } from "../v10/values/runtime";
import { UnresolvedRef } from "../v4/values/names";

/** Values on their way from one language to the other. */

const MAX_MEGABYTES = 128;

/** Refs and whole documents become documents of FQL v10, and a page becomes a plain object. */
export function toV10(context: Context, root: Value): Value {
  const budget = new Budget(context, MAX_MEGABYTES);
  const visit = (value: Value, depth: number): Value => {
    budget.count(depth, ownLength(value));
    if (isArray(value)) return value.map((item) => visit(item, depth + 1));
    if (isFields(value)) return mapFields(value, (member) => visit(member, depth + 1));
    if (value instanceof UnresolvedRef) return "[unresolved Document]";
    if (!(value instanceof Ref || value instanceof Document))
      return value instanceof Transient ? visit(value.toPlain(), depth) : value;
    const ref = value instanceof Ref ? value : value.ref;
    if (ref.database !== context.gate.databaseId) return "[db-external Document]";
    // The secret of a new key or token is stored nowhere, so reading the document again would lose it.
    const hasSecret = value instanceof Document && value.fields.has("secret");
    return new Doc(ref, context.time, hasSecret ? { pinned: value } : undefined);
  };
  return visit(root, 0);
}

/**
 * Documents become refs, and an ID becomes an integer.
 *
 * @param other what to make of a value that only FQL v10 has, such as a set; the result is converted in turn
 */
export function fromV10(
  context: Context,
  root: Value,
  other: (value: Runtime) => Value,
  idAs: (id: bigint) => Value = BigInt,
): Value {
  const budget = new Budget(context, MAX_MEGABYTES);
  const visit = (value: Value, depth: number): Value => {
    budget.count(depth, ownLength(value));
    if (isArray(value)) return value.map((item) => visit(item, depth + 1));
    if (isFields(value)) return mapFields(value, (member) => visit(member, depth + 1));
    if (value instanceof Doc)
      return value.options?.pinned instanceof Document ? value.options.pinned : value.ref;
    if (value instanceof Id) return idAs(value.value);
    return value instanceof Runtime ? visit(other(value), depth + 1) : value;
  };
  return visit(root, 0);
}

/** An array is spread over the parameters. */
export function argumentsToV10(context: Context, argument: Value): readonly Value[] {
  const converted = toV10(context, argument);
  return isArray(converted) ? converted : [converted];
}

/** A single argument to a lambda with one plain parameter is passed bare, and all others as an array. */
export function argumentToV4(context: Context, pattern: Value | undefined, args: readonly Value[]): Value {
  const converted = args.map((arg, at) =>
    fromV10(context, arg, ({ typeName }) => {
      const name = isArray(pattern) ? pattern[at] : pattern;
      const subject = typeof name === "string" ? `\`${name}\`` : `parameter ${at + 1}`;
      const message = `Invalid argument for ${subject}. FQL v4 does not support \`${typeName}\` values.`;
      throw context.failure("invalid_argument", message);
    }),
  );
  return converted.length === 1 && !isArray(pattern) ? (converted[0] ?? null) : converted;
}
