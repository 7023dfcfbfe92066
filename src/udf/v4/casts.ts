import { invalidArgument } from "../../db/errors";
import { isBuiltInCollection, NATIVE } from "../../db/native";
import { type Fields, isArray, isFields, Ref, Time, type Value } from "../../values/value";
import { anchor, at, mapAll, type Path } from "./failure";
import { CollectionSet } from "./sets/leaves";
import { FqlSet } from "./sets/set";
import { Action } from "./values/events";
import { UnresolvedRef } from "./values/names";
import { Page } from "./values/page";
import { wrongType } from "./values/types";

/** Checks an argument's type and gives it in the form that a function wants. Its error is placed at the argument. */
export type Cast<T> = (value: Value) => T;

/** Casts the value of the expression at `path`. */
export function checked<T>(cast: Cast<T>, value: Value, path: Path): T {
  try {
    return cast(value);
  } catch (error) {
    throw anchor(error, path);
  }
}

function reject(value: Value, ...expected: string[]): never {
  throw wrongType(value, ...expected);
}

/** Where a ref is wanted, an unknown name is the real mistake. */
function rejectRef(value: Value, ...expected: string[]): never {
  throw value instanceof UnresolvedRef ? value.error : wrongType(value, ...expected);
}

export const any: Cast<Value> = (value) => value;
export const nothing: Cast<null> = (value) => (value === null ? null : reject(value, "Null"));
export const boolean: Cast<boolean> = (value) =>
  typeof value === "boolean" ? value : reject(value, "Boolean");
export const integer: Cast<bigint> = (value) =>
  typeof value === "bigint" ? value : reject(value, "Integer");
export const array: Cast<readonly Value[]> = (value) => (isArray(value) ? value : reject(value, "Array"));
export const object: Cast<Fields> = (value) => (isFields(value) ? value : reject(value, "Object"));

export const number: Cast<bigint | number> = (value) =>
  typeof value === "bigint" || typeof value === "number" ? value : reject(value, "Number");

export const string: Cast<string> = (value) =>
  typeof value === "string" ? value : value instanceof Action ? value.name : reject(value, "String");

/** A time, or microseconds since 1970. */
export const time: Cast<Time> = (value) =>
  value instanceof Time ? value : typeof value === "bigint" ? Time.fromMicros(value) : reject(value, "Time");

/** A time in microseconds, as the store keeps them. Those beyond the safe range lie centuries from any write. */
export const timestamp: Cast<number> = (value) =>
  Math.max(-Number.MAX_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, Number(time(value).epochMicros)));

export const ref: Cast<Ref> = (value) => (value instanceof Ref ? value : rejectRef(value, "Ref"));

function refOf(kind: number, type: string): Cast<Ref> {
  return (value) => (value instanceof Ref && value.collection === kind ? value : rejectRef(value, type));
}

export const collectionRef = refOf(NATIVE.collections, "Collection Ref");
export const databaseRef = refOf(NATIVE.databases, "Database Ref");

/** A definition's name or its ref; with no kind, any ref. */
export function nameOrRef(kind?: number): Cast<string | Ref> {
  return (value) =>
    typeof value === "string" || (value instanceof Ref && (kind ?? value.collection) === value.collection)
      ? value
      : rejectRef(value, "Identifier");
}

/** `Keys()`, `Collections()` and their like are refs that serve as sets. */
export function asSet(value: Value): FqlSet | undefined {
  if (value instanceof FqlSet) return value;
  return value instanceof Ref && isBuiltInCollection(value) ? new CollectionSet(value, true) : undefined;
}

export const refOrSet: Cast<Ref | FqlSet> = (value) =>
  asSet(value) ?? (value instanceof Ref ? value : rejectRef(value, "Ref", "Set"));

export const set: Cast<FqlSet> = (value) =>
  asSet(value) ?? (value instanceof Ref ? reject(value, "Set") : rejectRef(value, "Ref", "Set"));

export type Collection = readonly Value[] | Page | FqlSet;

export const iterable: Cast<Collection> = (value) =>
  isArray(value) || value instanceof Page ? value : (asSet(value) ?? rejectRef(value, "Array, Set, or Page"));

export const setOrArray: Cast<readonly Value[] | FqlSet> = (value) => {
  const collection = iterable(value);
  return collection instanceof Page ? reject(value, "Set", "Array") : collection;
};

export const arrayOrPage: Cast<readonly Value[] | Page> = (value) =>
  isArray(value) || value instanceof Page ? value : reject(value, "Array or Page");

/** An array of values, or one value alone. */
export function zeroOrMore<T>(cast: Cast<T>): Cast<T[]> {
  return (value) => {
    if (!isArray(value)) return [cast(value)];
    return mapAll(value, (item, index) => {
      try {
        return cast(item);
      } catch (error) {
        throw at(error, index);
      }
    });
  };
}

export function oneOrMore<T>(cast: Cast<T>): Cast<[T, ...T[]]> {
  const items = zeroOrMore(cast);
  return (value) => {
    if (isArray(value) && value.length === 0) throw invalidArgument("Non-empty array expected.");
    return items(value) as [T, ...T[]];
  };
}
