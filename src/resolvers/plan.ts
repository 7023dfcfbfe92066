import {
  type FieldNode,
  type GraphQLField,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLLeafType,
  type OperationDefinitionNode,
  OperationTypeNode,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
} from "graphql";
import { type Fields, NO_FIELDS } from "../values/value";
import type { Execution } from "./execution";
import { type FieldUse, objectFieldResolver } from "./fields/object-fields";
import { resolveRootField } from "./fields/root-fields";
import { isEntity } from "./model/declarations";
import type { EntityModel, RootField, SchemaModel } from "./model/model";
import { compileArguments } from "./operation/inputs";
import { compileIntrospection } from "./operation/introspection";
import { requestError } from "./operation/request-error";
import type { FieldCollector, FieldNodes } from "./operation/selections";
import { type Completer, leaf, list, nonNull, nullable, type SlotCompleter } from "./output/completer";
import { embeddedSources, entitySources, type FieldPlan, object } from "./output/objects";

/** An operation as closures. It gives the JSON text of `data`. */
export type Plan = (execution: Execution) => string;

/** A subscription as closures. */
export interface EventPlan {
  readonly entity: EntityModel;
  readonly argumentsOf: (variables: Fields) => Fields;
  /** The JSON text of `data` for one `<Type>Change`. */
  readonly render: (change: Fields, execution: Execution) => string;
}

type Field = GraphQLField<unknown, unknown>;
type Selections = ReadonlyMap<string, FieldNodes>;

const NOTHING: ReadonlySet<string> = new Set();

const NEEDS_STREAM =
  "A subscription cannot be answered by a single response. " +
  "Send it over a WebSocket with graphql-ws, or with the header 'Accept: text/event-stream'.";

/** Root fields run in order, each read in full before the next begins, so each sees the writes before it. */
export function compilePlan(model: SchemaModel, collector: FieldCollector): Plan {
  const { definition } = collector.operation;
  const root = rootOf(model, definition);
  if (definition.operation === OperationTypeNode.SUBSCRIPTION) throw requestError(NEEDS_STREAM, definition);
  const planner = new Planner(model, collector);
  const rootFields = definition.operation === OperationTypeNode.MUTATION ? model.mutations : model.queries;
  const fields = [...collector.collect([definition.selectionSet])].map(([key, nodes]) =>
    planner.rootField(root, rootFields, key, nodes),
  );
  const complete = object(root.name, embeddedSources, fields, definition);
  return (execution) => complete([NO_FIELDS], () => [], execution)[0] ?? "null";
}

export function compileEventPlan(model: SchemaModel, collector: FieldCollector): EventPlan {
  const { definition } = collector.operation;
  const root = rootOf(model, definition);
  const [first, ...others] = collector.collect([definition.selectionSet]);
  const entity = first && model.subscriptions.get(first[1][0].name.value);
  if (!first || !entity || others.length > 0)
    throw requestError("A subscription must select exactly one watch field.", definition);
  const [key, nodes] = first;
  const field = new Planner(model, collector).field(
    root,
    key,
    nodes,
    () => (sources) => sources.map(({ data }) => data),
  );
  const complete = object(root.name, embeddedSources, [field], definition);
  return {
    entity,
    argumentsOf: compileArguments((root.getFields()[nodes[0].name.value] as Field).args, nodes[0]),
    render: (change, execution) => complete([change], () => [], execution)[0] ?? "null",
  };
}

function rootOf({ served }: SchemaModel, definition: OperationDefinitionNode): GraphQLObjectType {
  const root = served.getRootType(definition.operation);
  if (!root) throw requestError(`The schema has no ${definition.operation} operations.`, definition);
  return root;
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
    return this.field(root, key, nodes, ({ argumentsOf, selected }) => (_root, execution) => [
      resolveRootField(model, rootField, argumentsOf(execution.variables), selected, execution),
    ]);
  }

  field(
    owner: GraphQLObjectType,
    key: string,
    nodes: FieldNodes,
    resolverOf: (use: FieldUse) => FieldPlan["resolve"],
  ): FieldPlan {
    const name = nodes[0].name.value;
    if (name === "__typename") return typename(key, owner);
    const { args, type } = owner.getFields()[name] as Field;
    const inner = this.collector.collect(nodes.map(({ selectionSet }) => selectionSet));
    const selected =
      inner.size === 0 ? NOTHING : new Set(Array.from(inner.values(), ([node]) => node.name.value));
    return {
      key,
      resolve: resolverOf({ argumentsOf: compileArguments(args, nodes[0]), selected }),
      complete: this.slot(type, nodes[0], inner, `${owner.name}.${name}`),
    };
  }

  private slot(type: GraphQLOutputType, node: FieldNode, inner: Selections, label: string): SlotCompleter {
    return type instanceof GraphQLNonNull
      ? nonNull(this.completer(type.ofType, node, inner, label), node, `${String(type)} at ${label}`)
      : nullable(this.completer(type, node, inner, label));
  }

  private completer(type: GraphQLOutputType, node: FieldNode, inner: Selections, label: string): Completer {
    if (type instanceof GraphQLList) return list(this.slot(type.ofType, node, inner, label), node);
    if (!(type instanceof GraphQLObjectType)) return leaf(type as GraphQLLeafType, node);
    const fields = [...inner].map(([key, nodes]) =>
      this.field(type, key, nodes, (use) =>
        objectFieldResolver(this.model, type.name, nodes[0].name.value, use),
      ),
    );
    const declared = this.model.objects.get(type.name);
    const read = declared && isEntity(declared) ? entitySources(declared) : embeddedSources;
    return object(type.name, read, fields, node);
  }
}
