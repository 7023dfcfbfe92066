import type { Gate } from "../auth/gate";
import { type Column, indexOf } from "../db/indexes/definition";
import { NATIVE } from "../db/native";
import { sameValue } from "../values/order";
import { type Fields, fields, type Ref, Time, type Value } from "../values/value";
import { LinkDirections } from "./sdl/link-directions";
import type { PlannedIndex } from "./sdl/plan";
import { planImport } from "./sdl/plan-import";
import { type Problem, SdlError } from "./sdl/problems";

export const IMPORT_MODES = ["merge", "replace", "override"] as const;
export type ImportMode = (typeof IMPORT_MODES)[number];

/** Indexes come first because deleting a collection takes its indexes with it. */
export const GENERATED_KINDS = [NATIVE.indexes, NATIVE.functions, NATIVE.collections];

/** Makes the collections, indexes and functions that an SDL asks for, and serves its schema from now on. */
export function importSchema(gate: Gate, source: string, mode: ImportMode): void {
  const previous = mode === "merge" ? storedSdl(gate) : undefined;
  const plan = planImport({ source, previous, importedAt: Time.fromMicros(gate.transaction.now) });
  if (mode !== "override") new LinkDirections(gate).requireKept(plan);

  if (mode !== "merge") {
    for (const kind of GENERATED_KINDS) {
      for (const { ref } of gate.definitions(kind).filter(({ data }) => data.has("gql"))) {
        if (mode === "override") gate.delete(ref);
        else mark(gate, ref, null);
      }
    }
  }

  const provide = (
    kind: number,
    name: string,
    gql: Fields,
    definition: (data: Fields) => Record<string, Value>,
  ): void => {
    const existing = gate.refNamed(kind, name);
    if (existing) mark(gate, existing, gql);
    else gate.create(kind, fields({ name, ...definition(fields({ gql })) }));
  };
  for (const { name, gql } of plan.collections) provide(NATIVE.collections, name, gql, (data) => ({ data }));
  const conflicts = plan.indexes.flatMap((index) => conflictOf(gate, index));
  if (conflicts.length > 0) throw new SdlError(conflicts);
  for (const { name, gql, source: collection, terms, values, unique } of plan.indexes) {
    provide(NATIVE.indexes, name, gql, (data) => ({
      source: gate.requireNamed(NATIVE.collections, collection),
      data,
      values: values.map(column),
      terms: terms.map(column),
      unique,
    }));
  }
  for (const { name, gql, body } of plan.functions)
    provide(NATIVE.functions, name, gql, (data) => ({ data, body }));
  gate.saveSearchIndexes(plan.searchIndexes);
  gate.saveGraphqlSchema(plan.sdl);
}

export function storedSdl(gate: Gate): string | undefined {
  return gate.graphqlSchema()?.data.get("sdl") as string | undefined;
}

function column(field: string): Fields {
  return fields({ field: ["data", field] });
}

/** Replaces `data.gql` whole, where an update alone would merge the old into the new. */
function mark(gate: Gate, ref: Ref, gql: Fields | null): void {
  gate.update(ref, fields({ data: fields({ gql: null }) }));
  if (gql) gate.update(ref, fields({ data: fields({ gql }) }));
}

export function conflictOf(gate: Gate, wanted: PlannedIndex): Problem[] {
  const existing = gate.refNamed(NATIVE.indexes, wanted.name);
  const definition = existing && !wanted.explicit && gate.find(existing);
  if (!definition) return [];
  const { sources, terms, values, unique } = indexOf(definition);
  const source = Number(gate.requireNamed(NATIVE.collections, wanted.source).id);
  const fits =
    sources.length === 1 &&
    sources[0]?.collections?.length === 1 &&
    sources[0].collections[0] === source &&
    unique === wanted.unique &&
    readsFields(terms, wanted.terms) &&
    (wanted.values.length === 0 || readsFields(values, wanted.values));
  if (fits) return [];
  return [
    { message: `Index '${wanted.name}' already exists with a different definition.`, ...wanted.location },
  ];
}

function readsFields(columns: readonly Column[], names: readonly string[]): boolean {
  const paths = columns.map(({ from }) => ("length" in from ? from : null));
  return sameValue(
    paths,
    names.map((name) => ["data", name]),
  );
}
