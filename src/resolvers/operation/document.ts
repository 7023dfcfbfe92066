import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  parse,
  type SelectionSetNode,
  validate,
} from "graphql";
import { fromGraphqlError, RequestError, requestError } from "./request-error";

/** A query's text as an operation that fits the schema. */
export interface Operation {
  readonly definition: OperationDefinitionNode;
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
}

const MAX_ERRORS = 20;
const MAX_DEPTH = 100;
const MAX_EXPANDED_FIELDS = 100_000;

export function readOperation(
  schema: GraphQLSchema,
  query: string,
  operationName: string | undefined,
): Operation {
  const document = parseQuery(query);
  const fragments = new Map<string, FragmentDefinitionNode>();
  const operations: OperationDefinitionNode[] = [];
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments.set(definition.name.value, definition);
    if (definition.kind === Kind.OPERATION_DEFINITION) operations.push(definition);
  }
  checkSize(operations, fragments);
  const errors = validate(schema, document, undefined, { maxErrors: MAX_ERRORS });
  if (errors.length > 0) throw new RequestError(errors.map(fromGraphqlError));
  return { definition: chooseOperation(operations, operationName), fragments };
}

function parseQuery(query: string): DocumentNode {
  try {
    return parse(query);
  } catch (error) {
    throw error instanceof GraphQLError ? new RequestError([fromGraphqlError(error)]) : error;
  }
}

function chooseOperation(
  operations: OperationDefinitionNode[],
  name: string | undefined,
): OperationDefinitionNode {
  if (name === undefined && operations.length > 1) {
    throw requestError("Must provide operation name if query contains multiple operations");
  }
  const operation = operations.find((each) => name === undefined || each.name?.value === name);
  if (!operation) throw requestError(`Unknown operation name '${name ?? ""}'`);
  return operation;
}

/** Fragments that spread each other can make a short query expand without measure. */
function checkSize(operations: OperationDefinitionNode[], fragments: Operation["fragments"]): void {
  let fields = 0;
  const open = new Set<FragmentDefinitionNode>();
  const walk = ({ selections }: SelectionSetNode, depth: number): void => {
    for (const selection of selections) {
      if (depth > MAX_DEPTH)
        throw requestError(`The query nests deeper than ${MAX_DEPTH} levels.`, selection);
      if (++fields > MAX_EXPANDED_FIELDS) {
        throw requestError(
          `The query has more than ${MAX_EXPANDED_FIELDS} fields once its fragments are expanded.`,
        );
      }
      if (selection.kind !== Kind.FRAGMENT_SPREAD) {
        if (selection.selectionSet) walk(selection.selectionSet, depth + 1);
        continue;
      }
      // Validation reports the unknown fragments and the cycles.
      const fragment = fragments.get(selection.name.value);
      if (!fragment || open.has(fragment)) continue;
      open.add(fragment);
      walk(fragment.selectionSet, depth + 1);
      open.delete(fragment);
    }
  };
  for (const operation of operations) walk(operation.selectionSet, 1);
}
