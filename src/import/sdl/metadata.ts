/** The `meta` of `data.gql`: the declarations behind a collection, index or function, as Fauna recorded them. */
import {
  type ConstValueNode,
  type FieldDefinitionNode,
  type InputValueDefinitionNode,
  Kind,
  type TypeNode,
} from "graphql";
import type { DeclaredEntity } from "../../resolvers/model/declarations";
import { uniqueIndexName } from "../../resolvers/model/names";
import type { Relations } from "../../resolvers/model/relations";
import type { RootEntry } from "../../resolvers/model/root-fields";
import { byName, type Directed, directive, directiveString } from "../../resolvers/model/syntax";
import { scalarLiteral } from "../../resolvers/scalars";
import { type Fields, fields, type Value } from "../../values/value";

/** The arguments of the directives that take effect, by directive, with their defaults written out. */
type Effective = Record<string, Fields | undefined>;

export function entityMetadata(entity: DeclaredEntity, relations: Relations): Fields {
  const describeField = (field: FieldDefinitionNode): Fields => {
    const index = uniqueIndexOf(entity, field);
    const relation = relations.ends.get(field)?.relation;
    return fieldMetadata(field, {
      unique: index === undefined ? undefined : fields({ index }),
      relation: relation === undefined ? undefined : fields({ name: relation }),
    });
  };
  return fields({
    name: entity.name,
    description: entity.node.description?.value,
    fields: entity.fields.map(describeField),
    directives: directivesMetadata(entity.node, { collection: fields({ name: entity.collection }) }),
  });
}

export function uniqueIndexOf(entity: DeclaredEntity, field: FieldDefinitionNode): string | undefined {
  if (!directive(field, "unique")) return undefined;
  return directiveString(field, "unique", "index") ?? uniqueIndexName(entity.name, field.name.value);
}

export function queryMetadata(node: FieldDefinitionNode, index: string): Fields {
  return fieldMetadata(node, { index: fields({ name: index }) });
}

export function resolverMetadata({ root, node }: RootEntry, name: string, paginated: boolean): Fields {
  return fields({ location: root, field: fieldMetadata(node, { resolver: fields({ name, paginated }) }) });
}

export function computedMetadata(type: string, node: FieldDefinitionNode, name: string): Fields {
  return fields({ location: type, field: fieldMetadata(node, { computed: fields({ name }) }) });
}

function fieldMetadata(node: FieldDefinitionNode, effective: Effective): Fields {
  return fields({
    name: node.name.value,
    directives: directivesMetadata(node, effective),
    description: node.description?.value,
    type: typeMetadata(node.type),
    arguments: unlessEmpty((node.arguments ?? []).map(argumentMetadata)),
  });
}

function argumentMetadata({ name, type, defaultValue }: InputValueDefinitionNode): Fields {
  return fields({
    name: name.value,
    type: typeMetadata(type),
    defaultValue: defaultValue && literal(defaultValue),
  });
}

/** The declared directives in their order, then the implied ones. */
function directivesMetadata(node: Directed, effective: Effective): Value | undefined {
  const directives = new Map<string, Fields>();
  for (const [name, used] of byName(node.directives)) directives.set(name, members(used.arguments ?? []));
  for (const [name, args] of Object.entries(effective)) if (args) directives.set(name, args);
  return unlessEmpty([...directives].map(([name, args]) => fields({ name, args })));
}

function typeMetadata(type: TypeNode): Fields {
  if (type.kind === Kind.NAMED_TYPE) return fields({ Named: type.name.value });
  return fields({ [type.kind === Kind.LIST_TYPE ? "List" : "NotNull"]: typeMetadata(type.type) });
}

/** Undefined for null, which is never stored in an object. */
function literal(node: ConstValueNode): Value | undefined {
  if (node.kind === Kind.LIST) return node.values.map((item) => literal(item) ?? null);
  if (node.kind === Kind.OBJECT) return members(node.fields);
  return node.kind === Kind.ENUM ? node.value : scalarLiteral(node);
}

function members(nodes: readonly { name: { value: string }; value: ConstValueNode }[]): Fields {
  return fields(Object.fromEntries(nodes.map(({ name, value }) => [name.value, literal(value)])));
}

function unlessEmpty(values: readonly Value[]): Value | undefined {
  return values.length > 0 ? values : undefined;
}
