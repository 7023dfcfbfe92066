import { isArray, isFields, parseLong, type Value } from "../../values/value";
import type { Parameter } from "./members";
import { FqlFunction } from "./values/functions";
import { Id, isInt, isNumber } from "./values/runtime";

/** The types of built-in functions' parameters. Each takes the parameter's name. */

export function parameterOf<T>(
  type: string,
  cast: (value: Value) => T | undefined,
): (name: string) => Parameter<T> {
  return (name) => ({ name, type, cast });
}

export function instanceOf<T>(
  type: string,
  kind: abstract new (...args: never[]) => T,
): (name: string) => Parameter<T> {
  return parameterOf(type, (value) => (value instanceof kind ? value : undefined));
}

export function toId(value: Value): bigint | undefined {
  if (value instanceof Id) return value.value;
  return typeof value === "string" ? parseLong(value) : typeof value === "bigint" ? value : undefined;
}

export const any = parameterOf("Any", (value) => value);
export const string = parameterOf("String", (value) => (typeof value === "string" ? value : undefined));
export const number = parameterOf("Number", (value) => (isNumber(value) ? value : undefined));
export const array = parameterOf("Array<Any>", (value) => (isArray(value) ? value : undefined));
export const struct = parameterOf("{ *: Any }", (value) => (isFields(value) ? value : undefined));
export const id = parameterOf("ID", toId);
export const func = instanceOf("Function", FqlFunction);

/** A double will do if it is whole. */
export const int = parameterOf("Int", (value) =>
  isInt(value) || (typeof value === "number" && (value | 0) === value) ? Number(value) | 0 : undefined,
);
