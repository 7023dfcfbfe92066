import type { Fields, Value } from "../../values/value";
import type { FieldModel, SchemaModel } from "../model/model";
import type { Resolver, Source } from "../output/objects";
import { firstMatches, indexPages } from "./pages";

/** Where a field of an entity, an embedded type or a page gets its values. */
export function objectFieldResolver(
  model: SchemaModel,
  typeName: string,
  name: string,
  argumentsOf: (variables: Fields) => Fields,
): Resolver {
  if (name === "_id") return (sources) => sources.map(({ ref }) => ref?.id ?? null);
  if (name === "_ts") return (sources) => sources.map(({ ts }) => (ts === undefined ? null : BigInt(ts)));
  const field: FieldModel = model.objects.get(typeName)?.fields.get(name) ?? { kind: "value" };
  switch (field.kind) {
    case "value":
    case "ref":
    case "ids":
      return (sources) => sources.map(({ data }) => data.get(name) ?? null);
    case "backRef":
    case "link":
      return field.kind === "link" || field.many
        ? (sources, execution) =>
            indexPages(execution, field.index, termsOf(sources), argumentsOf(execution.variables))
        : (sources, { gate }) => firstMatches(gate, field.index, termsOf(sources));
  }
}

/** An object that a function made up has no ref, and null terms match nothing. */
function termsOf(sources: readonly Source[]): Value[][] {
  return sources.map(({ ref }) => [ref ?? null]);
}
