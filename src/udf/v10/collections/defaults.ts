import { ConstraintError, type DataPath } from "../../../db/errors";
import { type Fields, isArray, isFields, NO_FIELDS, type Value } from "../../../values/value";
import { compile } from "../compile/compiler";
import { type Evaluate, Scope } from "../compile/scope";
import { type Context, OBSERVE } from "../context";
import { toStored } from "../documents/writes";
import { translate } from "../errors";
import { Failure } from "../failure";
import { diagnosticOf } from "../summary";
import { InvalidSource, renderDiagnostic } from "../syntax/diagnostics";
import type { Expression } from "../syntax/nodes";
import type { FieldType, ObjectType } from "./field-types";

export const IN_DEFAULTS = { effect: OBSERVE, place: "default values" } as const;

const compiled = new WeakMap<Expression, Evaluate>();

/** The value of a default or a backfill, as it is stored. Throws a `ConstraintError` about `path` if that fails. */
export function evaluateDefault(context: Context, expression: Expression, path: DataPath): Value {
  try {
    const evaluate = compiled.get(expression) ?? compile(expression, new Scope());
    compiled.set(expression, evaluate);
    return toStored(context, evaluate(context, []));
  } catch (thrown) {
    const failure = translate(context, thrown);
    if (!(failure instanceof Failure || failure instanceof InvalidSource)) throw failure;
    const diagnostics =
      failure instanceof Failure ? [diagnosticOf(failure, () => true)] : failure.diagnostics;
    const message = ["Default field evaluation failed.", ...diagnostics.map(renderDiagnostic)].join("\n");
    throw new ConstraintError("schema validation failed", [{ paths: [path], message }]);
  }
}

/** Fills in the fields that are not mentioned, at every depth. One that is given as null stays so. */
export function withDefaults(
  context: Context,
  type: ObjectType,
  object: Fields,
  path: DataPath = [],
): Fields {
  context.spend(1 + (type.fields.size >> 4));
  const result = new Map(object);
  for (const [key, value] of object) {
    const member = type.fields.get(key)?.type ?? type.wildcard;
    if (member) result.set(key, fillWithin(context, member, value, [...path, key]));
  }
  for (const [key, field] of type.fields) {
    if (object.has(key) || (!field.default && field.type.kind !== "object")) continue;
    const value = field.default ? evaluateDefault(context, field.default, [...path, key]) : NO_FIELDS;
    result.set(key, fillWithin(context, field.type, value, [...path, key]));
  }
  return result;
}

export function fillWithin(context: Context, type: FieldType, value: Value, path: DataPath): Value {
  if (type.kind === "object" && isFields(value)) return withDefaults(context, type, value, path);
  if (type.kind !== "array" || !isArray(value)) return value;
  return value.map((item, at) => fillWithin(context, type.item, item, [...path, at]));
}
