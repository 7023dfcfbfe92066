import {
  assertInputType,
  assertNamedType,
  assertNullableType,
  assertObjectType,
  assertOutputType,
  DEFAULT_DEPRECATION_REASON,
  DirectiveLocation,
  type EnumValueDefinitionNode,
  type FieldDefinitionNode,
  type GraphQLArgumentConfig,
  GraphQLDirective,
  GraphQLEnumType,
  type GraphQLFieldConfig,
  GraphQLInputObjectType,
  GraphQLList,
  type GraphQLNamedType,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLSchema,
  type GraphQLType,
  type InputValueDefinitionNode,
  Kind,
  type TypeNode,
  valueFromAST,
} from "graphql";
import { BUILT_IN_SCALARS, FAUNA_SCALARS, SERVED_DIRECTIVES } from "./built-ins";
import type { Declaration } from "./declarations";
import { SUBSCRIPTION } from "./names";
import type { ServedTypes } from "./served-types";
import { directive, directiveString, type Named } from "./syntax";

/** A schema without resolvers. It is taken to be valid: import has checked it. */
export function buildServedSchema(served: ServedTypes): GraphQLSchema {
  const types = new Map<string, GraphQLNamedType>();

  function resolve(type: TypeNode): GraphQLType {
    if (type.kind === Kind.NON_NULL_TYPE) return new GraphQLNonNull(assertNullableType(resolve(type.type)));
    if (type.kind === Kind.LIST_TYPE) return new GraphQLList(resolve(type.type));
    return assertNamedType(types.get(type.name.value) ?? BUILT_IN_SCALARS.get(type.name.value));
  }

  function buildInputValue(node: InputValueDefinitionNode): GraphQLArgumentConfig {
    const type = assertInputType(resolve(node.type));
    // Operations read a default from the node, since graphql-js's value cannot tell 1 from 1.0.
    return {
      type,
      defaultValue: valueFromAST(node.defaultValue, type),
      astNode: node,
      ...documentation(node),
    };
  }

  function buildField(node: FieldDefinitionNode): GraphQLFieldConfig<unknown, unknown> {
    const type = assertOutputType(resolve(node.type));
    return { type, args: keyed(node.arguments, buildInputValue), ...documentation(node) };
  }

  function buildType(node: Declaration): GraphQLNamedType {
    const common = { name: node.name.value, description: node.description?.value };
    switch (node.kind) {
      case Kind.OBJECT_TYPE_DEFINITION:
        return new GraphQLObjectType({ ...common, fields: () => keyed(node.fields, buildField) });
      case Kind.INPUT_OBJECT_TYPE_DEFINITION:
        return new GraphQLInputObjectType({ ...common, fields: () => keyed(node.fields, buildInputValue) });
      case Kind.ENUM_TYPE_DEFINITION:
        return new GraphQLEnumType({ ...common, values: keyed(node.values, documentation) });
    }
  }

  for (const { node } of served.types) types.set(node.name.value, buildType(node));
  const optIn = served.directives.map(
    ({ name, locations, arguments: args }) =>
      new GraphQLDirective({
        name: name.value,
        locations: locations.map(({ value }) => DirectiveLocation[value as keyof typeof DirectiveLocation]),
        args: keyed(args, buildInputValue),
      }),
  );
  return new GraphQLSchema({
    query: assertObjectType(types.get("Query")),
    mutation: types.has("Mutation") ? assertObjectType(types.get("Mutation")) : undefined,
    subscription: served.subscriptions.size > 0 ? assertObjectType(types.get(SUBSCRIPTION)) : undefined,
    // Listing every type fixes their order, and keeps graphql-js from recursing along references.
    types: [...types.values(), ...FAUNA_SCALARS],
    directives: [...SERVED_DIRECTIVES, ...optIn],
    assumeValid: true,
  });
}

function keyed<T extends Named, U>(
  nodes: readonly T[] | undefined,
  build: (node: T) => U,
): Record<string, U> {
  return Object.fromEntries((nodes ?? []).map((node) => [node.name.value, build(node)]));
}

function documentation(node: FieldDefinitionNode | InputValueDefinitionNode | EnumValueDefinitionNode): {
  description: string | undefined;
  deprecationReason: string | undefined;
} {
  const reason = directiveString(node, "deprecated", "reason") ?? DEFAULT_DEPRECATION_REASON;
  return { description: node.description?.value, deprecationReason: directive(node, "deprecated") && reason };
}
