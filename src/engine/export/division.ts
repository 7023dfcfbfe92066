import { oneOrMore } from "../../db/indexes/definition";
import { collections } from "../../db/kinds/collections";
import { functions } from "../../db/kinds/functions";
import { NATIVE } from "../../db/native";
import type { Definition, ItemKind } from "../../import/fsl/item";
import {
  type Fields,
  fields,
  isArray,
  isFields,
  Lambda,
  NO_FIELDS,
  Ref,
  type Value,
  valueAt,
} from "../../values/value";

/** No one language can say every definition, so its fields are divided among three. They apply in this order. */
export interface Division {
  /** For a schema file. */
  readonly declared?: Definition | undefined;
  /** With a `name` they create the definition, and without one they update the declared one. */
  readonly v4: Fields;
  /** They update it. A list that `v4` has too is added to that. */
  readonly v10: Fields;
  /** Entries that mix the languages, each with its field. */
  readonly unsayable: readonly (readonly [field: string, entry: Value])[];
}

const NOTHING: Division = { v4: NO_FIELDS, v10: NO_FIELDS, unsayable: [] };

export function divide(kind: number, stored: Fields, isFromV10: boolean): Division {
  if (kind === NATIVE.collections) return divideCollection(stored, isFromV10);
  if (kind === NATIVE.functions) return divideFunction(stored, isFromV10);
  if (kind === NATIVE.roles) return divideLists(kind, stored, ["privileges", "membership"], isFromV10);
  if (kind === NATIVE.accessProviders) return divideLists(kind, stored, ["roles"], isFromV10);
  return { ...NOTHING, v4: stored };
}

/** One that FQL v4 made stays out of the schema files if it can: a push of them deletes what they made and omit. */
function divideCollection(stored: Fields, isFromV10: boolean): Division {
  const { v10Only = [] } = collections;
  const isDeclared = isFromV10 || v10Only.some((key) => stored.has(key));
  const hidden = [...((stored.get("indexes") ?? NO_FIELDS) as Fields)]
    .filter(([, index]) => valueAt(index, "queryable") === false)
    .map(([name]) => [name, fields({ queryable: false })] as const);
  const created = without(stored, v10Only).set("history_days", stored.get("history_days") ?? null);
  return {
    ...NOTHING,
    declared: isDeclared ? declaration(NATIVE.collections, stored) : undefined,
    v4: isFromV10 ? only(stored, ["data"]) : created,
    v10: hidden.length > 0 ? fields({ indexes: new Map(hidden) }) : NO_FIELDS,
  };
}

function divideFunction(stored: Fields, isFromV10: boolean): Division {
  const { v10Only = [] } = functions;
  if (!isFromV10) return { ...NOTHING, v4: without(stored, v10Only), v10: only(stored, v10Only) };
  const later = typeof stored.get("role") === "string" ? ["data"] : ["data", "role"];
  return {
    ...NOTHING,
    declared: declaration(NATIVE.functions, without(stored, later)),
    v4: only(stored, later),
  };
}

/** A role or an access provider. Each entry of its lists may be in either language. */
function divideLists(kind: ItemKind, stored: Fields, lists: readonly string[], isFromV10: boolean): Division {
  if (isFromV10 && lists.every((key) => fitsFsl(oneOrMore(stored.get(key)))))
    return { ...NOTHING, declared: declaration(kind, stored), v4: only(stored, ["data", "audience"]) };
  const [v4, v10] = [new Map(stored), new Map<string, Value>()];
  const unsayable: [string, Value][] = [];
  for (const key of lists) {
    const entries = oneOrMore(stored.get(key));
    const inV10 = entries.filter(needsV10);
    if (inV10.length === 0) continue;
    v4.set(
      key,
      entries.filter((entry) => !needsV10(entry)),
    );
    v10.set(
      key,
      inV10.filter((entry) => !needsV4(entry)),
    );
    for (const entry of inV10.filter(needsV4)) unsayable.push([key, entry]);
  }
  return { v4, v10, unsayable };
}

/** FSL takes one entry for each resource. */
function fitsFsl(entries: readonly Value[]): boolean {
  const subjects = entries.map((entry) => valueAt(entry, "resource") ?? valueAt(entry, "role") ?? entry);
  return !needsV4(entries) && new Set(subjects).size === subjects.length;
}

function needsV4(value: Value): boolean {
  return holds(value, (leaf) => leaf instanceof Ref || leaf instanceof Lambda);
}

/** FQL v4 may give a role by its name, but any other string is a name or the source of FQL v10. */
function needsV10(entry: Value): boolean {
  return isFields(entry) && holds(without(entry, ["role"]), (leaf) => typeof leaf === "string");
}

function holds(value: Value, test: (leaf: Value) => boolean): boolean {
  if (isFields(value)) return holds([...value.values()], test);
  return isArray(value) ? value.some((item) => holds(item, test)) : test(value);
}

function declaration(kind: ItemKind, stored: Fields): Definition {
  return { kind, name: stored.get("name") as string, fields: stored };
}

function only(stored: Fields, keys: readonly string[]): Fields {
  return new Map([...stored].filter(([key]) => keys.includes(key)));
}

function without(stored: Fields, keys: readonly string[]): Map<string, Value> {
  return new Map([...stored].filter(([key]) => !keys.includes(key)));
}
