import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { capitalize, OLD_WORDS, QueryError } from "../../db/errors";
import type { Transaction } from "../../db/transaction";
import { GraphqlService, type PreparedOperation } from "../../resolvers/graphql-service";
import { RequestError } from "../../resolvers/operation/request-error";
import { JsonError, parseJson } from "../../values/json";
import { type Fields, isArray, isFields, NO_FIELDS, type Value } from "../../values/value";
import { type ApiRequest, type ApiResponse, graphqlEnding, jsonResponse, refusal } from "../messages";
import { type Api, bodyText, checkSchemaPreview, Refusal } from "./api";
import { pollSubscription, subscribe } from "./graphql-subscription";

/** Word for word what Fauna said, which one deployment tool relies on to find a server. */
const NO_QUERY = "No usable value for query\nDid not find value which can be converted into java.lang.String";

const ACCESS_LOST = {
  message: "The subscription has ended: its secret is no longer valid, or its roles have changed.",
  extensions: { code: "unauthorized" },
};

const SCHEMA_CHANGED = {
  message: "The subscription has ended: it no longer fits the schema.",
  extensions: { code: "schema changed" },
};

/** `/graphql`. Nearly every failure has status 200, since Apollo hides the body of any other. */
export class GraphqlApi implements Api {
  private readonly service = new GraphqlService();

  run(request: ApiRequest, gate: Gate): ApiResponse {
    if (request.poll) {
      return pollSubscription(gate, request.poll, (opening) => {
        const params = paramsOf({ ...request, ...opening });
        return this.prepare(gate, params).watch(gate, variablesOf(params));
      });
    }
    // A new WebSocket only has its secret checked.
    if (request.transport === "websocket" && request.method === "GET") return jsonResponse(200, "");
    checkSchemaPreview(request, 200);
    const params = paramsOf(request);
    const operation = this.prepare(gate, params);
    if (operation.isSubscription && request.transport)
      return subscribe(gate, request, operation.watch(gate, variablesOf(params)));
    if (operation.isMutation && request.method === "GET") {
      const { status, headers, body } = refusal("graphql", 405, "A mutation must be sent with POST.");
      return { status, headers: { ...headers, allow: "POST" }, body };
    }
    const body = operation.run(gate, variablesOf(params));
    return jsonResponse(200, body, metricsOf(gate.transaction));
  }

  private prepare(gate: Gate, params: Fields): PreparedOperation {
    const query = params.get("query");
    if (typeof query !== "string") throw new Refusal(200, NO_QUERY);
    const operationName = params.get("operationName") ?? "";
    if (typeof operationName !== "string") throw new Refusal(400, "The operationName must be a string.");
    const operation = this.service.prepare(gate, query, operationName || undefined);
    if (!operation) throw new Refusal(200, "No schema has been imported.");
    return operation;
  }

  explanationMember(json: string): string {
    return `"extensions":{"explanation":${json}}`;
  }

  answerError(
    error: unknown,
    request: ApiRequest,
    transaction: Transaction | undefined,
  ): ApiResponse | undefined {
    if (request.poll) {
      const errors = endingErrors(error);
      return errors && jsonResponse(200, graphqlEnding(errors));
    }
    // No client sees the status of a WebSocket's message, and its connection must know when to close.
    if (error instanceof AuthenticationError)
      return refusal("graphql", request.transport === "websocket" ? 401 : 200, error.message);
    if (error instanceof RequestError)
      return jsonResponse(200, JSON.stringify({ data: null, errors: error.errors }));
    if (!(error instanceof QueryError)) return undefined;
    const status = error.code === "request too large" ? 413 : 200;
    const body = JSON.stringify({ errors: [describe(error)] });
    return jsonResponse(status, body, transaction && metricsOf(transaction));
  }
}

function describe(error: QueryError): object {
  const { code } = error;
  const message = code === "transaction aborted" ? error.message : capitalize(error.describe(OLD_WORDS));
  return { message, extensions: { code } };
}

function endingErrors(error: unknown): object[] | undefined {
  if (error instanceof AuthenticationError) return [ACCESS_LOST];
  // The operation was valid when it began.
  if (error instanceof RequestError) return [SCHEMA_CHANGED, ...error.errors];
  return error instanceof QueryError ? [describe(error)] : undefined;
}

function metricsOf({ now, elapsedMs }: Transaction): Record<string, string> {
  return { "x-txn-time": String(now), "x-query-time": String(elapsedMs) };
}

function paramsOf(request: ApiRequest): Fields {
  if (request.method === "GET") return new Map(new URLSearchParams(request.search));
  const text = bodyText(request);
  if (text.trim() === "") return NO_FIELDS;
  const json = readJson(text, "Request body");
  const params = request.transport === "websocket" && isFields(json) ? json.get("payload") : json;
  if (isArray(params))
    throw new Refusal(400, "Request body is an array. Send one operation with each request.");
  return isFields(params) ? params : NO_FIELDS;
}

function variablesOf(params: Fields): Fields {
  const given = params.get("variables") ?? null;
  const variables =
    typeof given === "string" ? readJson(given.trim() || "null", "The variables' text") : given;
  if (variables !== null && !isFields(variables))
    throw new Refusal(400, "The variables must be a JSON object.");
  return variables ?? NO_FIELDS;
}

function readJson(text: string, subject: string): Value {
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    if (error.isOverLimit) throw new Refusal(413, `The request's ${error.message}.`);
    throw new Refusal(400, `${subject} is not valid JSON: ${error.message}.`);
  }
}
