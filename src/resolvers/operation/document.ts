import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  type GraphQLSchema,
  Kind,
  MaxIntrospectionDepthRule,
  type OperationDefinitionNode,
  parse,
  SingleFieldSubscriptionsRule,
  specifiedRules,
  validate,
} from "graphql";
import {
  fromGraphqlError,
  MAX_ERRORS,
  RequestError,
  requestError,
  type ResponseError,
} from "./request-error";
import { checkNames, countSelections, MAX_TOKENS } from "./size";

/** A query's text as an operation that fits the schema. */
export interface Operation {
  readonly definition: OperationDefinitionNode;
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  /** No plan of it has more fields than this. */
  readonly selections: number;
}

/**
 * Introspection is held to the size of a response like any other field, so it needs no rule of its own. The fields of a
 * subscription are counted by its plan, since the rule for that throws at a variable in `@skip` or `@include`.
 */
const RULES = specifiedRules.filter(
  (rule) => rule !== MaxIntrospectionDepthRule && rule !== SingleFieldSubscriptionsRule,
);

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
  checkNames(document);
  const selections = countSelections(operations, fragments);
  const errors = validate(schema, document, RULES, { maxErrors: MAX_ERRORS });
  if (errors.length > 0) throw new RequestError(errors.map(validationError));
  return { definition: chooseOperation(operations, operationName), fragments, selections };
}

/** graphql-js meters the rules that compare fields pairwise, and gives up without naming a cause or a code. */
function validationError(error: GraphQLError): ResponseError {
  return error.message === "Validation aborted."
    ? { message: "The query repeats its fields or fragments too often to be validated." }
    : fromGraphqlError(error);
}

function parseQuery(query: string): DocumentNode {
  try {
    return parse(query, { maxLexicalTokens: MAX_TOKENS, maxComments: MAX_TOKENS });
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
