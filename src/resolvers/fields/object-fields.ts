import type { Gate } from "../../auth/gate";
import { type Fields, isArray, parseLong, type Value } from "../../values/value";
import type { EntityModel, FieldModel, SchemaModel } from "../model/model";
import type { Resolver, Source } from "../output/objects";
import { firstMatches, indexPages } from "./pages";
import { entityNamed, refTo } from "./refs";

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
      return (sources) => sources.map(({ data }) => data.get(name) ?? null);
    case "ref":
    case "ids": {
      const target = entityNamed(model, field.target);
      return (sources, { gate }) => sources.map(({ data }) => withRefs(gate, target, data.get(name) ?? null));
    }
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

/** Some apps stored bare ids where a ref belongs. */
function withRefs(gate: Gate, target: EntityModel, stored: Value): Value {
  if (isArray(stored)) return stored.map((item) => withRefs(gate, target, item));
  return typeof stored === "string" && parseLong(stored) !== undefined ? refTo(gate, target, stored) : stored;
}
