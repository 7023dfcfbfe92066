/** Every generated name. People's queries, roles and FQL depend on each letter. */
import type { CrudOperation } from "./model";

import { capitalize } from "../../db/errors";

function uncapitalize(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

export function inputName(type: string): string {
  return `${type}Input`;
}

export function partialInputName(type: string): string {
  return `PartialUpdate${capitalize(type)}Input`;
}

export function relationInputName(type: string, field: string): string {
  return `${type}${capitalize(field)}Relation`;
}

export function pageName(type: string): string {
  return `${type}Page`;
}

export function resolverPageName(root: string, field: string): string {
  return `${root}${capitalize(field)}Page`;
}

export function operationName(operation: CrudOperation | "list", type: string): string {
  return `${operation}${capitalize(type)}${operation === "find" ? "ByID" : ""}`;
}

export function uniqueIndexName(type: string, field: string): string {
  return `unique_${type}_${field}`;
}

/** What one side would call a relation that has no `name`. */
export function relationName(type: string, field: string): string {
  return `${uncapitalize(type)}_${field}`;
}

export function relationIndexName(relation: string, ...types: string[]): string {
  return `${relation}_by_${types.map(uncapitalize).join("_and_")}`;
}

/** The field of a link document that refers to a type. */
export function linkFieldName(type: string): string {
  return `${uncapitalize(type)}ID`;
}

/** Those of a link between two documents of one type: where it starts, and where it leads. */
export const SELF_LINK_FIELDS = [linkFieldName("from"), linkFieldName("to")] as const;

/** Of a scalar, an enum, an embedded type or an entity. */
export function filterName(type: string, many = false): string {
  return `${type}${many ? "List" : ""}Filter`;
}

export function orderName(type: string): string {
  return `${type}Order`;
}

export function changeName(type: string): string {
  return `${type}Change`;
}

export function watchName(type: string): string {
  return `watch${capitalize(type)}`;
}

export const SORT_DIRECTION = "SortDirection";
export const CHANGE_ACTION = "ChangeAction";
export const SUBSCRIPTION = "Subscription";
