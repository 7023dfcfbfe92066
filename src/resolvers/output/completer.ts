import type { FieldNode, GraphQLLeafType } from "graphql";
import { GraphQLEnumType } from "graphql";
import { storedTypeOf } from "../../db/kinds/validation";
import { isArray, isFields, Transient, type Value } from "../../values/value";
import type { Execution, PathOf } from "../execution";
import { scalarNamed } from "../scalars";

/** A value's JSON text; null for a null; undefined for a null that an error, already reported, caused. */
export type Cell = string | null | undefined;

/**
 * Turns values into JSON, a whole batch at a time: values that one place in the query stands for.
 * That way one read serves many rows.
 */
export type Completer = (values: readonly Value[], pathOf: PathOf, execution: Execution) => Cell[];

/** A completer whose result is final: text, or undefined if an error must make the parent null too. */
export type SlotCompleter = (
  values: readonly Value[],
  pathOf: PathOf,
  execution: Execution,
) => (string | undefined)[];

export function nullable(complete: Completer): SlotCompleter {
  return (values, pathOf, execution) => complete(values, pathOf, execution).map((cell) => cell ?? "null");
}

export function nonNull(complete: Completer, node: FieldNode, label: string): SlotCompleter {
  const message = `Cannot return null for non-nullable type ${label}.`;
  return (values, pathOf, execution) =>
    complete(values, pathOf, execution).map((cell, position) => {
      if (cell === null) execution.fieldError(message, node, pathOf, position);
      return cell ?? undefined;
    });
}

export function plain(value: Value): Value {
  return value instanceof Transient ? plain(value.toPlain()) : value;
}

/** Names the type only: the value may be one that the caller has no right to see. */
export function misfit(value: Value, typeName: string): string {
  return `Can't convert a value of type ${storedTypeOf(value)} to ${typeName}.`;
}

export function leaf(type: GraphQLLeafType, node: FieldNode): Completer {
  const write =
    type instanceof GraphQLEnumType
      ? (value: Value) => (typeof value === "string" && type.getValue(value) ? `"${value}"` : undefined)
      : scalarNamed(type.name).write;
  return (values, pathOf, execution) =>
    values.map((value, position) => {
      if (value === null) return null;
      const text = write(value) ?? write(plain(value));
      if (text === undefined) execution.fieldError(misfit(value, type.name), node, pathOf, position);
      else execution.grow(0, text.length);
      return text;
    });
}

/** A page, where a list was declared, stands for its data. */
function itemsOf(value: Value): readonly Value[] | undefined {
  const list = plain(value);
  const items = isFields(list) ? list.get("data") : list;
  return isArray(items) ? items : undefined;
}

export function list(completeItems: SlotCompleter, node: FieldNode): Completer {
  return (values, pathOf, execution) => {
    const lists = values.map(itemsOf);
    const items: Value[] = [];
    const starts = lists.map((each = []) => {
      execution.grow(each.length, 0);
      for (const item of each) items.push(item);
      return items.length - each.length;
    });
    const itemPath: PathOf = (position) => {
      const owner = starts.findLastIndex((start) => start <= position);
      return [...pathOf(owner), position - (starts[owner] ?? 0)];
    };
    const texts = items.length > 0 ? completeItems(items, itemPath, execution) : [];
    return values.map((value, position) => {
      if (value === null) return null;
      const length = lists[position]?.length;
      if (length === undefined) {
        execution.fieldError(misfit(value, "a list"), node, pathOf, position);
        return undefined;
      }
      const start = starts[position] ?? 0;
      const own = texts.slice(start, start + length);
      return own.includes(undefined) ? undefined : `[${own.join(",")}]`;
    });
  };
}
