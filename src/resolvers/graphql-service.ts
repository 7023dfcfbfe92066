import { type OperationDefinitionNode, OperationTypeNode } from "graphql";
import { LRUCache } from "lru-cache";
import type { Gate } from "../auth/gate";
import type { Document } from "../db/document";
import { type Fields, Time } from "../values/value";
import { Execution } from "./execution";
import { Watch } from "./live/watch";
import { buildModel } from "./model/build-model";
import type { SchemaModel } from "./model/model";
import { typeName } from "./model/syntax";
import { type Operation, readOperation } from "./operation/document";
import { compileArguments, compileVariables } from "./operation/inputs";
import { FieldCollector } from "./operation/selections";
import { compileEventPlan, compilePlan, type EventPlan, type Plan } from "./plan";

/** The caches are measured in characters of source text, which is what their entries grow with. */
const CACHED_SCHEMAS = { max: 200, maxSize: 32_000_000 };
const CACHED_OPERATIONS = { max: 2000, maxSize: 1_000_000 };

/** A field of a plan takes about as much memory as this many characters do once parsed. */
const FIELD_SIZE = 10;
const PLANS_PER_OPERATION = 8;

/** Keeps each database's schema, and the operations that are in use, compiled. */
export class GraphqlService {
  private readonly operations = new LRUCache<string, PreparedOperation>(CACHED_OPERATIONS);
  /** An operation is kept from its second use on. Those with values inlined never come again, and would crowd out the rest. */
  private readonly seenOnce = new LRUCache<string, true>(CACHED_OPERATIONS);
  private readonly schemas = new LRUCache<number, { source: Document; model: SchemaModel }>({
    ...CACHED_SCHEMAS,
    dispose: ({ model }) => this.forgetOperations(model),
  });

  /** Undefined if the database has no schema. Throws a `RequestError` if the query does not fit it. */
  prepare(gate: Gate, query: string, operationName: string | undefined): PreparedOperation | undefined {
    const model = this.modelOf(gate);
    if (!model) return undefined;
    const prefix = `${gate.databaseId} ${JSON.stringify(operationName ?? null)} `;
    const cached = this.operations.get(prefix + query);
    if (cached?.model === model) return cached;
    // To V8 the query is a slice of the request's text, all of which the cache would keep alive.
    const key = structuredClone(prefix + query);
    const operation = new PreparedOperation(
      model,
      readOperation(model.served, key.slice(prefix.length), operationName),
    );
    if (this.seenOnce.delete(key))
      this.operations.set(key, operation, { size: key.length + operation.planSize });
    else this.seenOnce.set(key, true, { size: key.length });
    return operation;
  }

  /** Each holds on to its schema. */
  private forgetOperations(model: SchemaModel): void {
    for (const [key, operation] of [...this.operations]) {
      if (operation.model === model) this.operations.delete(key);
    }
  }

  private modelOf(gate: Gate): SchemaModel | undefined {
    const stored = gate.graphqlSchema();
    if (!stored) return undefined;
    const cached = this.schemas.get(gate.databaseId);
    if (cached?.source === stored) return cached.model;
    const sdl = stored.data.get("sdl") as string;
    // Not by its time, which a schema restored from another store may share.
    if (cached?.source.data.get("sdl") === sdl) {
      cached.source = stored;
      return cached.model;
    }
    const model = buildModel(sdl);
    this.schemas.set(gate.databaseId, { source: stored, model }, { size: sdl.length });
    return model;
  }
}

/** `@skip` and `@include` change a plan's shape, so each holds for certain values of their variables. */
interface Variant<Compiled> {
  readonly conditions: readonly [string, boolean][];
  readonly plan: Compiled;
}

export class PreparedOperation {
  readonly isMutation: boolean;
  readonly isSubscription: boolean;
  /** The most that its plans can take. Fragments make that far more than its text suggests. */
  readonly planSize: number;
  private readonly coerceVariables: (given: Fields) => Fields;
  /** Gives the arguments of `@at`. */
  private readonly timeOf: ((variables: Fields) => Fields) | undefined;
  private readonly plans: Variant<Plan>[] = [];
  private readonly eventPlans: Variant<EventPlan>[] = [];

  constructor(
    readonly model: SchemaModel,
    private readonly operation: Operation,
  ) {
    this.isMutation = operation.definition.operation === OperationTypeNode.MUTATION;
    this.isSubscription = operation.definition.operation === OperationTypeNode.SUBSCRIPTION;
    const flags = booleanVariables(operation.definition);
    this.planSize = operation.selections * FIELD_SIZE * Math.min(2 ** flags, PLANS_PER_OPERATION);
    this.coerceVariables = compileVariables(model.served, operation.definition);
    const at = operation.definition.directives?.find(({ name }) => name.value === "at");
    this.timeOf = at && compileArguments(model.served.getDirective("at")?.args ?? [], at);
  }

  /** The JSON text of the response. */
  run(gate: Gate, givenVariables: Fields): string {
    if (this.isMutation) gate.transaction.requireWrite();
    const variables = this.coerceVariables(givenVariables);
    const time = this.timeOf?.(variables).get("time");
    const execution =
      time instanceof Time
        ? new Execution(gate.inThePast, variables, microsUpTo(time, gate.transaction.now))
        : new Execution(gate, variables, undefined);
    return execution.response(this.planFor(variables, this.plans, compilePlan)(execution));
  }

  /** For a subscription. */
  watch(gate: Gate, givenVariables: Fields): Watch {
    const variables = this.coerceVariables(givenVariables);
    return new Watch(gate, this.model, this.planFor(variables, this.eventPlans, compileEventPlan), variables);
  }

  private planFor<Compiled>(
    variables: Fields,
    variants: Variant<Compiled>[],
    compile: (model: SchemaModel, collector: FieldCollector) => Compiled,
  ): Compiled {
    const known = variants.find(({ conditions }) =>
      conditions.every(([name, holds]) => variables.get(name) === holds),
    );
    if (known) return known.plan;
    const collector = new FieldCollector(this.operation, variables);
    const plan = compile(this.model, collector);
    if (variants.unshift({ conditions: [...collector.consulted], plan }) > PLANS_PER_OPERATION)
      variants.pop();
    return plan;
  }
}

function booleanVariables({ variableDefinitions = [] }: OperationDefinitionNode): number {
  return variableDefinitions.filter(({ type }) => typeName(type) === "Boolean").length;
}

/** The future reads the present. */
function microsUpTo({ epochMicros }: Time, now: number): number {
  return Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number(epochMicros), now));
}
