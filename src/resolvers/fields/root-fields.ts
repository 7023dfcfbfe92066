import type { Gate } from "../../auth/gate";
import { type Fields, isArray, isFields, NO_FIELDS, parseLong, type Value } from "../../values/value";
import type { Execution } from "../execution";
import type { EntityModel, RootField, SchemaModel } from "../model/model";
import { findDocuments } from "../reader";
import { Deletion } from "./deletion";
import { EntityWriter } from "./entity-writer";
import { callResolverFunction } from "./functions";
import { firstMatches, indexPages } from "./pages";
import { entityNamed, refTo } from "./refs";
import { checkRequiredFields } from "./required-fields";
import { searchOne, searchPages } from "./search-pages";

/** The value of a field of `Query` or `Mutation`. */
export function resolveRootField(
  model: SchemaModel,
  field: RootField,
  args: Fields,
  selected: ReadonlySet<string>,
  execution: Execution,
): Value {
  const { gate } = execution;
  if (field.kind === "function") return callResolverFunction(execution, field, args);
  const { entity } = field;
  if (field.kind === "index") {
    const { index, paginated } = field;
    const terms = field.arguments.map((name) => termOf(model, gate, entity, name, args.get(name) ?? null));
    if (!entity.isSearchable)
      return (
        (paginated
          ? indexPages(execution, index, [terms], args, selected)
          : firstMatches(execution, index, [terms]))[0] ?? null
      );
    const list = { entity, index, isLinks: false };
    if (!paginated) return searchOne(model, execution, list, terms, args);
    return searchPages(model, execution, list, [terms], args, selected)[0] ?? null;
  }

  const data = args.get("data");
  const input = isFields(data) ? data : NO_FIELDS;
  if (field.kind === "create") return new EntityWriter(model, gate).create(entity, input);
  const [document = null] = findDocuments(execution, entity, [refTo(gate, entity, args.get("id"))]);
  if (!document || field.kind === "find") return document;
  if (field.kind === "delete") return new Deletion(model, gate).run(entity, document);
  const updated = new EntityWriter(model, gate).update(entity, document.ref, input);
  if (field.kind === "partialUpdate") checkRequiredFields(model, entity, input, updated.data);
  return updated;
}

function termOf(model: SchemaModel, gate: Gate, entity: EntityModel, name: string, argument: Value): Value {
  // No entry has an array for a term, so a list of any other length matches nothing.
  const term = isArray(argument) && argument.length === 1 ? (argument[0] ?? null) : argument;
  const field = entity.fields.get(name);
  const storesRef = field?.kind === "ref" || field?.kind === "ids";
  if (!storesRef || typeof term !== "string" || parseLong(term) === undefined) return term;
  return refTo(gate, entityNamed(model, field.target), term);
}
