/** A `_where` argument as a tree, with its operands in the form in which they are compared. */
import { invalidArgument } from "../../db/errors";
import { parseId } from "../../db/ids";
import { comparable, type ValueType } from "../../values/typed";
import { type Fields, isArray, type Value } from "../../values/value";
import type { Filterable, ObjectModel, SchemaModel } from "../model/model";

export type Comparison = "lt" | "lte" | "gt" | "gte";

/** It holds or not for a subject: a value, an object or a list, or null in place of any. */
export type Condition =
  | { readonly kind: "and" | "or"; readonly parts: readonly Condition[] }
  | { readonly kind: "not" | "some"; readonly inner: Condition }
  | { readonly kind: "isNull" }
  | { readonly kind: "in"; readonly operands: readonly Value[] }
  | { readonly kind: Comparison; readonly operand: Value }
  | { readonly kind: "contains" | "startsWith"; readonly text: string }
  | FieldCondition;

export interface FieldCondition {
  readonly kind: "field";
  readonly owner: ObjectModel;
  readonly name: string;
  readonly field: Filterable;
  readonly inner: Condition;
}

/** `_id` and `_ts`. Both compare as numbers. */
const DOCUMENT_FIELD: Filterable = { kind: "leaf", type: "Long", target: "Long", many: false };

const MAX_DEPTH = 64;

/** @param where a value of the type's filter input, already coerced */
export function parseConditions(model: SchemaModel, type: ObjectModel, where: Fields): Condition {
  /** An object of operators, all of which must hold. */
  function all(
    given: Value,
    path: readonly string[],
    parse: (key: string, value: Value, path: string[]) => Condition,
  ): Condition {
    if (path.length > MAX_DEPTH) throw invalidArgument(`_where nests deeper than ${MAX_DEPTH} levels.`);
    const parts = Array.from(given as Fields, ([key, value]): Condition => {
      // Left out, a null would turn a condition on an unset variable into none at all.
      if (value === null)
        throw invalidArgument(`${[...path, key].join(".")} is null. Leave it out, or test with isNull.`);
      if (key === "isNull") return value === true ? { kind: key } : { kind: "not", inner: { kind: key } };
      return parse(key, value, [...path, key]);
    });
    return parts.length === 1 && parts[0] ? parts[0] : { kind: "and", parts };
  }

  function object(owner: ObjectModel, given: Value, at: readonly string[]): Condition {
    return all(given, at, (name, value, path) => {
      if (name === "not") return { kind: name, inner: object(owner, value, path) };
      if (name === "and" || name === "or")
        return { kind: name, parts: (value as Value[]).map((each) => object(owner, each, path)) };
      const field = owner.filterable.get(name) ?? DOCUMENT_FIELD;
      const item = (conditions: Value, inside: readonly string[]): Condition =>
        field.kind === "leaf"
          ? leaf(name === "_id" ? (id) => parseId(id as string) : operandOf(field.type), conditions, inside)
          : object(model.objects.get(field.target) as ObjectModel, conditions, inside);
      const inner = field.many
        ? all(value, path, (_some, conditions, inside) => ({ kind: "some", inner: item(conditions, inside) }))
        : item(value, path);
      return { kind: "field", owner, name, field, inner };
    });
  }

  function leaf(convert: (operand: Value) => Value, given: Value, at: readonly string[]): Condition {
    return all(given, at, (kind, value) => {
      if (kind === "contains" || kind === "startsWith") return { kind, text: value as string };
      if (kind !== "eq" && kind !== "ne" && kind !== "in")
        return { kind: kind as Comparison, operand: convert(value) };
      const among: Condition = { kind: "in", operands: (isArray(value) ? value : [value]).map(convert) };
      return kind === "ne" ? { kind: "not", inner: among } : among;
    });
  }

  return object(type, where, ["_where"]);
}

function operandOf(type: ValueType): (operand: Value) => Value {
  return (operand) => comparable(type, operand);
}
