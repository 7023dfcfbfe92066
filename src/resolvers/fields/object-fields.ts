import type { Fields, Value } from "../../values/value";
import type { FieldModel, SchemaModel } from "../model/model";
import type { Resolver, Source } from "../output/objects";
import { callComputed } from "./functions";
import { historyPages } from "./history-pages";
import { firstMatches, indexPages } from "./pages";
import { entityNamed } from "./refs";
import { searchPages } from "./search-pages";

/** What a query says at one field. */
export interface FieldUse {
  readonly argumentsOf: (variables: Fields) => Fields;
  /** The names of the fields that it selects inside. */
  readonly selected: ReadonlySet<string>;
}

/** Where a field of an entity, an embedded type or a page gets its values. */
export function objectFieldResolver(
  model: SchemaModel,
  typeName: string,
  name: string,
  { argumentsOf, selected }: FieldUse,
): Resolver {
  if (name === "_id") return (sources) => sources.map(({ ref }) => ref?.id ?? null);
  if (name === "_ts") return (sources) => sources.map(({ ts }) => (ts === undefined ? null : BigInt(ts)));
  if (name === "_history")
    return (sources, execution) =>
      historyPages(execution, entityNamed(model, typeName), sources, argumentsOf(execution.variables));
  const field: FieldModel = model.objects.get(typeName)?.fields.get(name) ?? { kind: "value" };
  switch (field.kind) {
    case "value":
    case "ref":
    case "ids":
      return (sources) => sources.map(({ data }) => data.get(name) ?? null);
    case "computed":
      return (sources, execution) => {
        const args = argumentsOf(execution.variables);
        return sources.map((source) => callComputed(execution, field, source, args));
      };
    case "backRef":
    case "link": {
      const { index } = field;
      const list = { entity: entityNamed(model, field.target), index, isLinks: field.kind === "link" };
      if (field.kind === "backRef" && !field.many)
        return (sources, execution) => firstMatches(execution, index, termsOf(sources));
      return (sources, execution) => {
        const args = argumentsOf(execution.variables);
        return list.entity.isSearchable
          ? searchPages(model, execution, list, termsOf(sources), args, selected)
          : indexPages(execution, index, termsOf(sources), args, selected);
      };
    }
  }
}

/** An object that a function made up has no ref, and null terms match nothing. */
function termsOf(sources: readonly Source[]): Value[][] {
  return sources.map(({ ref }) => [ref ?? null]);
}
