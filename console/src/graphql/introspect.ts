import { valueAt } from "@server/values/value";
import {
  buildClientSchema,
  getIntrospectionQuery,
  type GraphQLSchema,
  type IntrospectionQuery,
} from "graphql";
import { ApiError, jsonOf, post } from "../api/http";
import { listAt, textAt } from "../fql/values";

const NO_SCHEMA = "No schema has been imported.";

/** Null if none has been imported. */
export async function introspect(): Promise<GraphQLSchema | null> {
  const answer = await post("/graphql", JSON.stringify({ query: getIntrospectionQuery() }));
  const body = jsonOf(answer);
  if (valueAt(body, "data"))
    return buildClientSchema((JSON.parse(answer.text) as { data: IntrospectionQuery }).data);
  const message = textAt(listAt(body, "errors")[0], "message");
  if (message === NO_SCHEMA) return null;
  throw new ApiError(message, answer.status);
}
