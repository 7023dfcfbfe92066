/** Reading and making the syntax nodes of an SDL. */
import {
  type ConstDirectiveNode,
  type ConstValueNode,
  type EnumTypeDefinitionNode,
  type FieldDefinitionNode,
  type InputObjectTypeDefinitionNode,
  type InputValueDefinitionNode,
  Kind,
  type ListTypeNode,
  type NamedTypeNode,
  type NameNode,
  type ObjectTypeDefinitionNode,
  type StringValueNode,
  type TypeNode,
} from "graphql";

export interface Named {
  readonly name: NameNode;
}

export interface Directed {
  readonly directives?: readonly ConstDirectiveNode[];
}

export function innermost(type: TypeNode): NamedTypeNode {
  return type.kind === Kind.NAMED_TYPE ? type : innermost(type.type);
}

export function typeName(type: TypeNode): string {
  return innermost(type).name.value;
}

export function listDepth(type: TypeNode): number {
  if (type.kind === Kind.NAMED_TYPE) return 0;
  return listDepth(type.type) + (type.kind === Kind.LIST_TYPE ? 1 : 0);
}

export function isList(type: TypeNode): boolean {
  return listDepth(type) > 0;
}

export function isRequired(type: TypeNode): boolean {
  return type.kind === Kind.NON_NULL_TYPE;
}

export function directive(node: Directed, name: string): ConstDirectiveNode | undefined {
  return node.directives?.find((candidate) => candidate.name.value === name);
}

export function directiveArgument(
  node: Directed,
  name: string,
  argument: string,
): ConstValueNode | undefined {
  return directive(node, name)?.arguments?.find((candidate) => candidate.name.value === argument)?.value;
}

export function directiveString(node: Directed, name: string, argument: string): string | undefined {
  const value = directiveArgument(node, name, argument);
  return value?.kind === Kind.STRING ? value.value : undefined;
}

export function directiveFlag(node: Directed, name: string, argument: string): boolean {
  const value = directiveArgument(node, name, argument);
  return value?.kind === Kind.BOOLEAN && value.value;
}

/** The enum values of an argument, which may be one or a list. */
export function directiveEnums(node: Directed, name: string, argument: string): string[] {
  const value = directiveArgument(node, name, argument);
  const items = value?.kind === Kind.LIST ? value.values : [value];
  return items.flatMap((item) => (item?.kind === Kind.ENUM ? item.value : []));
}

export function argumentNames(node: FieldDefinitionNode): string[] {
  return (node.arguments ?? []).map((argument) => argument.name.value);
}

/** Where a name is repeated, the first node has it. */
export function byName<T extends Named>(nodes: Iterable<T> = []): Map<string, T> {
  const result = new Map<string, T>();
  for (const node of nodes) if (!result.has(node.name.value)) result.set(node.name.value, node);
  return result;
}

export function nameNode(value: string): NameNode {
  return { kind: Kind.NAME, value };
}

function text(value: string): StringValueNode {
  return { kind: Kind.STRING, value };
}

export function named(name: string): NamedTypeNode {
  return { kind: Kind.NAMED_TYPE, name: nameNode(name) };
}

export function listOf(type: TypeNode): ListTypeNode {
  return { kind: Kind.LIST_TYPE, type };
}

export function required(type: NamedTypeNode | ListTypeNode): TypeNode {
  return { kind: Kind.NON_NULL_TYPE, type };
}

export function optional(type: TypeNode): TypeNode {
  return type.kind === Kind.NON_NULL_TYPE ? type.type : type;
}

/** The same lists and `!` marks around another type. */
export function rewrap(type: TypeNode, name: string): TypeNode {
  const nullable = type.kind === Kind.NON_NULL_TYPE ? type.type : type;
  const result = nullable.kind === Kind.LIST_TYPE ? listOf(rewrap(nullable.type, name)) : named(name);
  return isRequired(type) ? required(result) : result;
}

export function outputField(
  name: string,
  type: TypeNode,
  description?: string,
  parameters: readonly InputValueDefinitionNode[] = [],
): FieldDefinitionNode {
  return {
    kind: Kind.FIELD_DEFINITION,
    name: nameNode(name),
    type,
    description: description === undefined ? undefined : text(description),
    arguments: parameters,
  };
}

/** An argument, or a field of an input type. */
export function inputValue(name: string, type: TypeNode, description?: string): InputValueDefinitionNode {
  return {
    kind: Kind.INPUT_VALUE_DEFINITION,
    name: nameNode(name),
    type,
    description: description === undefined ? undefined : text(description),
  };
}

export function inputDefinition(
  name: string,
  description: string,
  fields: readonly InputValueDefinitionNode[],
): InputObjectTypeDefinitionNode {
  return {
    kind: Kind.INPUT_OBJECT_TYPE_DEFINITION,
    name: nameNode(name),
    description: text(description),
    fields,
  };
}

export function objectDefinition(
  name: string,
  description: string,
  fields: readonly FieldDefinitionNode[],
): ObjectTypeDefinitionNode {
  return { kind: Kind.OBJECT_TYPE_DEFINITION, name: nameNode(name), description: text(description), fields };
}

export function enumDefinition(
  name: string,
  description: string,
  values: readonly string[],
): EnumTypeDefinitionNode {
  return {
    kind: Kind.ENUM_TYPE_DEFINITION,
    name: nameNode(name),
    description: text(description),
    values: values.map((value) => ({ kind: Kind.ENUM_VALUE_DEFINITION, name: nameNode(value) })),
  };
}
