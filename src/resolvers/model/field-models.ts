import type { FieldDefinitionNode } from "graphql";
import type { Declarations } from "./declarations";
import type { ComputedField, FieldModel, LinkField, ObjectModel } from "./model";
import { linkFieldName, relationIndexName, SELF_LINK_FIELDS } from "./names";
import { deleteActionOf, operationsOf } from "./opt-in";
import type { RelationEnd, Relations } from "./relations";
import { filterableFields, IndexedPaths } from "./search-fields";
import { argumentNames, directive, directiveString, typeName } from "./syntax";

export function modelObjects(declarations: Declarations, relations: Relations): Map<string, ObjectModel> {
  const modelField = (field: FieldDefinitionNode): FieldModel => {
    const end = relations.ends.get(field);
    if (end) return modelRelationEnd(end);
    const target = typeName(field.type);
    return declarations.entities.has(target) ? { kind: "ids", target } : { kind: "value" };
  };
  const objects = new Map<string, ObjectModel>();
  const indexedPaths = new IndexedPaths(declarations);
  for (const object of declarations.objects.values()) {
    const { name, node, collection, fields, computed } = object;
    const isSearchable = collection !== null && directive(node, "searchable") !== undefined;
    objects.set(name, {
      name,
      collection,
      fields: new Map([
        ...fields.map((field) => [field.name.value, modelField(field)] as const),
        ...computed.map((field) => [field.name.value, modelComputed(field)] as const),
      ]),
      filterable: filterableFields(object, declarations),
      isSearchable,
      indexed: (isSearchable && indexedPaths.of(object)) || new Map(),
      operations: operationsOf(node),
      onDelete: new Map(
        fields.flatMap((field) => {
          const action = deleteActionOf(field);
          return action ? [[field.name.value, action]] : [];
        }),
      ),
    });
  }
  return objects;
}

export function modelComputed(field: FieldDefinitionNode): ComputedField {
  const name = directiveString(field, "computed", "name") ?? field.name.value;
  return { kind: "computed", function: name, arguments: argumentNames(field) };
}

export function modelRelationEnd(end: RelationEnd): FieldModel {
  const { owner, target, many, partner, relation } = end;
  if (!partner || partner.many) return many ? modelLink(end) : { kind: "ref", target: target.name };
  // Of two single fields, the one in the type that sorts last holds the ref.
  if (!many && owner.name > target.name) return { kind: "ref", target: target.name };
  return {
    kind: "backRef",
    target: target.name,
    many,
    refField: partner.field.name.value,
    index: relationIndexName(relation, owner.name),
  };
}

function modelLink(end: RelationEnd): LinkField {
  const { owner, target, relation } = end;
  if (owner === target) return modelSelfLink(end);
  return {
    kind: "link",
    target: target.name,
    linkCollection: relation,
    ownField: linkFieldName(owner.name),
    targetField: linkFieldName(target.name),
    index: relationIndexName(relation, owner.name),
    pairIndex: relationIndexName(relation, ...[owner.name, target.name].sort()),
    ownFirst: owner.name < target.name,
  };
}

/**
 * A link runs from the owner of the list whose name sorts last. The indexes are named after the lists, so an import
 * can tell whether it would turn the links around.
 */
function modelSelfLink({ target, relation, field, partner }: RelationEnd): LinkField {
  const isOutgoing = !partner || field.name.value > partner.field.name.value;
  const [from, to] = SELF_LINK_FIELDS;
  return {
    kind: "link",
    target: target.name,
    linkCollection: relation,
    ownField: isOutgoing ? from : to,
    targetField: isOutgoing ? to : from,
    index: relationIndexName(relation, field.name.value),
    pairIndex: relationIndexName(relation, "from", "to"),
    ownFirst: isOutgoing,
  };
}
