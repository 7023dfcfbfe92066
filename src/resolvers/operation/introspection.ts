import { type DocumentNode, executeSync, type GraphQLSchema, Kind, OperationTypeNode } from "graphql";
import type { Fields } from "../../values/value";
import type { Operation } from "./document";
import { fromGraphqlError, RequestError } from "./request-error";
import type { FieldNodes } from "./selections";

/** Answers `__schema` or `__type` through graphql-js, as JSON text. */
export function introspect(
  schema: GraphQLSchema,
  operation: Operation,
  nodes: FieldNodes,
  variables: Fields,
): string {
  // Introspection takes only names and flags, and the operation's other variables need not fit graphql-js.
  const usable = (operation.definition.variableDefinitions ?? []).filter(({ type }) => {
    const inner = type.kind === Kind.NON_NULL_TYPE ? type.type : type;
    return inner.kind === Kind.NAMED_TYPE && ["String", "Boolean"].includes(inner.name.value);
  });
  const document: DocumentNode = {
    kind: Kind.DOCUMENT,
    definitions: [
      {
        kind: Kind.OPERATION_DEFINITION,
        operation: OperationTypeNode.QUERY,
        variableDefinitions: usable,
        selectionSet: { kind: Kind.SELECTION_SET, selections: nodes },
      },
      ...operation.fragments.values(),
    ],
  };
  const { data, errors } = executeSync({ schema, document, variableValues: Object.fromEntries(variables) });
  if (errors) throw new RequestError(errors.map(fromGraphqlError));
  return JSON.stringify(Object.values(data ?? {})[0]);
}
