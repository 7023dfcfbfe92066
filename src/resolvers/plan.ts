import {
  type GraphQLField,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLLeafType,
  OperationTypeNode,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
} from "graphql";
import { NO_FIELDS } from "../values/value";
import type { Execution } from "./execution";
import { objectFieldResolver } from "./fields/object-fields";
import { resolveRootField } from "./fields/root-fields";
import { isEntity } from "./model/declarations";
import type { RootField, SchemaModel } from "./model/model";
import { compileArguments } from "./operation/inputs";
import { compileIntrospection } from "./operation/introspection";
import { requestError } from "./operation/request-error";
import type { FieldCollector, FieldNodes } from "./operation/selections";
import { type Completer, leaf, list, nonNull, nullable, type SlotCompleter } from "./output/completer";
import { embeddedSources, entitySources, type FieldPlan, object } from "./output/objects";

/** An operation as closures. It gives the JSON text of `data`. */
export type Plan = (execution: Execution) => string;

type Field = GraphQLField<unknown, unknown>;

/** Root fields run in order, each read in full before the next begins, so each sees the writes before it. */
export function compilePlan(model: SchemaModel, collector: FieldCollector): Plan {
  const { definition } = collector.operation;
  const root = model.served.getRootType(definition.operation);
  if (!root) throw requestError(`The schema has no ${definition.operation} operations.`, definition);
  const planner = new Planner(model, collector);
  const rootFields = definition.operation === OperationTypeNode.MUTATION ? model.mutations : model.queries;
  const fields = [...collector.collect([definition.selectionSet])].map(([key, nodes]) =>
    planner.rootField(root, rootFields, key, nodes),
  );
  const complete = object(root.name, embeddedSources, fields, definition);
  return (execution) => complete([NO_FIELDS], () => [], execution)[0] ?? "null";
}

/** A root field whose JSON text needs no completing, and has been measured. */
function verbatim(key: string, textOf: (execution: Execution) => string): FieldPlan {
  return { key, resolve: () => [null], complete: (_values, _pathOf, execution) => [textOf(execution)] };
}

function typename(key: string, { name }: GraphQLObjectType): FieldPlan {
  const text = `"${name}"`;
  return {
    key,
    resolve: (sources) => sources.map(() => null),
    complete(values, _pathOf, execution) {
      execution.grow(0, text.length * values.length);
      return values.map(() => text);
    },
  };
}

class Planner {
  constructor(
    private readonly model: SchemaModel,
    private readonly collector: FieldCollector,
  ) {}

  rootField(
    root: GraphQLObjectType,
    rootFields: ReadonlyMap<string, RootField>,
    key: string,
    nodes: FieldNodes,
  ): FieldPlan {
    const { model } = this;
    const name = nodes[0].name.value;
    const meta = [SchemaMetaFieldDef, TypeMetaFieldDef].find((each) => each.name === name);
    if (meta) return verbatim(key, compileIntrospection(model.served, this.collector, meta, nodes));
    const rootField = rootFields.get(name) as RootField;
    return this.field(root, key, nodes, (argumentsOf) => (_root, execution) => [
      resolveRootField(model, rootField, argumentsOf(execution.variables), execution),
    ]);
  }

  private field(
    owner: GraphQLObjectType,
    key: string,
    nodes: FieldNodes,
    resolverOf: (argumentsOf: ReturnType<typeof compileArguments>) => FieldPlan["resolve"],
  ): FieldPlan {
    const name = nodes[0].name.value;
    if (name === "__typename") return typename(key, owner);
    const { args, type } = owner.getFields()[name] as Field;
    return {
      key,
      resolve: resolverOf(compileArguments(args, nodes[0])),
      complete: this.slot(type, nodes, `${owner.name}.${name}`),
    };
  }

  private slot(type: GraphQLOutputType, nodes: FieldNodes, label: string): SlotCompleter {
    return type instanceof GraphQLNonNull
      ? nonNull(this.completer(type.ofType, nodes, label), nodes[0], `${String(type)} at ${label}`)
      : nullable(this.completer(type, nodes, label));
  }

  private completer(type: GraphQLOutputType, nodes: FieldNodes, label: string): Completer {
    if (type instanceof GraphQLList) return list(this.slot(type.ofType, nodes, label), nodes[0]);
    if (!(type instanceof GraphQLObjectType)) return leaf(type as GraphQLLeafType, nodes[0]);
    const fields = [...this.collector.collect(nodes.map(({ selectionSet }) => selectionSet))].map(
      ([key, inner]) =>
        this.field(type, key, inner, (argumentsOf) =>
          objectFieldResolver(this.model, type.name, inner[0].name.value, argumentsOf),
        ),
    );
    const declared = this.model.objects.get(type.name);
    const read = declared && isEntity(declared) ? entitySources(declared) : embeddedSources;
    return object(type.name, read, fields, nodes[0]);
  }
}
