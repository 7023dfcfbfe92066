import {
  getNullableType,
  type GraphQLField,
  type GraphQLInputField,
  GraphQLList,
  GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  print,
} from "graphql";
import type { Execution } from "../execution";
import { compileArguments } from "./inputs";
import type { FieldCollector, FieldNodes } from "./selections";

/** Gives JSON text. */
type Writer = (source: unknown, execution: Execution) => string;

/**
 * Compiles `__schema` or `__type`. The resolvers are those of graphql-js, but its executor is not used: it cannot be
 * stopped, and the types refer to each other, so a short query could fill the memory.
 */
export function compileIntrospection(
  schema: GraphQLSchema,
  collector: FieldCollector,
  rootField: GraphQLField<unknown, unknown>,
  rootNodes: FieldNodes,
): (execution: Execution) => string {
  // It is all that those resolvers look at.
  const info = { schema } as GraphQLResolveInfo;

  function field({ name, args, type, resolve }: GraphQLField<unknown, unknown>, nodes: FieldNodes): Writer {
    const argumentsOf = compileArguments(args, nodes[0]);
    const write = writer(type, nodes);
    return (source, execution) => {
      const given = args.length > 0 ? Object.fromEntries(argumentsOf(execution.variables)) : undefined;
      const value =
        (name === "defaultValue" ? declaredDefault(source as GraphQLInputField) : undefined) ??
        resolve?.(source, given, undefined, info);
      return value === undefined || value === null ? "null" : write(value, execution);
    };
  }

  function writer(declared: GraphQLOutputType, nodes: FieldNodes): Writer {
    const type = getNullableType(declared);
    if (type instanceof GraphQLObjectType) return object(type, nodes);
    if (!(type instanceof GraphQLList)) return leaf;
    const write = writer(type.ofType, nodes);
    return (source, execution) => {
      const items = source as readonly unknown[];
      execution.grow(items.length, 0);
      return `[${items.map((item) => write(item, execution)).join(",")}]`;
    };
  }

  function object(type: GraphQLObjectType, nodes: FieldNodes): Writer {
    const selected = collector.collect(nodes.map(({ selectionSet }) => selectionSet));
    const typename: Writer = (_source, execution) => leaf(type.name, execution);
    const members = [...selected].map(([key, inner]) => {
      const definition = type.getFields()[inner[0].name.value];
      return { lead: `"${key}":`, write: definition ? field(definition, inner) : typename };
    });
    const overhead = members.reduce((sum, { lead }) => sum + lead.length + ",null".length, 0);
    return (source, execution) => {
      execution.grow(0, overhead);
      return `{${members.map(({ lead, write }) => lead + write(source, execution)).join(",")}}`;
    };
  }

  const write = field(rootField, rootNodes);
  return (execution) => write(undefined, execution);
}

/** Introspection's enums have their names for values. */
function leaf(value: unknown, execution: Execution): string {
  const text = JSON.stringify(value);
  execution.grow(0, text.length);
  return text;
}

/** As it was written: graphql-js would put a 64-bit integer in quotes. */
function declaredDefault({ astNode }: GraphQLInputField): string | undefined {
  return astNode?.defaultValue && print(astNode.defaultValue);
}
