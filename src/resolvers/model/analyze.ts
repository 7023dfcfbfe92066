import { type Declaration, type Declarations, sortDeclarations } from "./declarations";
import { modelObjects } from "./field-models";
import type { ObjectModel } from "./model";
import { findRelations, type Relations } from "./relations";
import { findRootEntries, type RootEntry } from "./root-fields";
import { defineServedTypes, type ServedTypes } from "./served-types";

export interface Analysis {
  readonly declarations: Declarations;
  readonly relations: Relations;
  readonly objects: ReadonlyMap<string, ObjectModel>;
  readonly rootEntries: readonly RootEntry[];
  readonly served: ServedTypes;
}

/** What declarations mean. It does not fail on faulty ones, so import can look for all faults in the result. */
export function analyze(nodes: readonly Declaration[]): Analysis {
  const declarations = sortDeclarations(nodes);
  const relations = findRelations(declarations.entities);
  const objects = modelObjects(declarations, relations);
  const rootEntries = findRootEntries(declarations, relations, objects);
  const served = defineServedTypes(declarations, relations, objects, rootEntries);
  return { declarations, relations, objects, rootEntries, served };
}
