import type { FieldDefinitionNode } from "graphql";
import type { Declarations } from "./declarations";
import type { FieldModel, LinkField, ObjectModel } from "./model";
import { linkFieldName, relationIndexName } from "./names";
import type { RelationEnd, Relations } from "./relations";
import { typeName } from "./syntax";

export function modelObjects(declarations: Declarations, relations: Relations): Map<string, ObjectModel> {
  const modelField = (field: FieldDefinitionNode): FieldModel => {
    const end = relations.ends.get(field);
    if (end) return modelRelationEnd(end);
    const target = typeName(field.type);
    return declarations.entities.has(target) ? { kind: "ids", target } : { kind: "value" };
  };
  const objects = new Map<string, ObjectModel>();
  for (const { name, collection, fields } of declarations.objects.values()) {
    const models = new Map(fields.map((field) => [field.name.value, modelField(field)]));
    objects.set(name, { name, collection, fields: models });
  }
  return objects;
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

function modelLink({ owner, target, relation }: RelationEnd): LinkField {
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
