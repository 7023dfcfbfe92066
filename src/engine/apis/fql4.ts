import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import type { Transaction } from "../../db/transaction";
import { type ApiVersion, DEFAULT_VERSION, parseApiVersion, wordsOf } from "../../udf/v4/api-version";
import { newContext, NO_LIMIT, READ } from "../../udf/v4/context";
import { anchor, FqlFailure, invalidExpression } from "../../udf/v4/failure";
import { CreatedDocument } from "../../udf/v4/functions/writes";
import { FQL } from "../../udf/v4/language";
import { render } from "../../udf/v4/values/render";
import { JsonError, parseJson } from "../../values/json";
import type { Value } from "../../values/value";
import { type ApiRequest, type ApiResponse, jsonResponse, refusal } from "../messages";
import { type Api, bodyText } from "./api";
import { describeFailure } from "./fql4-errors";
import { checkTags, commonHeaders, invalidHeader, metricHeaders, timeoutOf } from "./fql4-headers";

const READ_ONLY = { effect: READ, place: "get requests" } as const;

/** `/`: one expression of FQL v4, as one transaction. */
export class Fql4Api implements Api {
  run(request: ApiRequest, gate: Gate): ApiResponse {
    const version = requireVersion(request);
    checkTags(request);
    gate.transaction.timeoutMs = timeoutOf(request);
    const context = newContext(gate, version, request.method === "GET" ? READ_ONLY : NO_LIMIT);
    const value = FQL.compileQuery(expressionOf(request), version).run(context, []);
    const body = `{"resource":${render(context, value)}}`;
    return jsonResponse(
      value instanceof CreatedDocument ? 201 : 200,
      body,
      metricHeaders(request, body, gate.transaction),
    );
  }

  explanationMember(json: string): string {
    return `"explanation":${json}`;
  }

  answerError(
    thrown: unknown,
    request: ApiRequest,
    transaction: Transaction | undefined,
  ): ApiResponse | undefined {
    if (thrown instanceof AuthenticationError) {
      const { status, body } = refusal("fql4", 401, "Unauthorized");
      const headers = commonHeaders(request, Date.now() * 1000);
      return jsonResponse(status, body, { ...headers, "www-authenticate": 'Basic realm="Unauthorized"' });
    }
    const failure = anchor(thrown, undefined);
    if (!(failure instanceof FqlFailure || failure instanceof QueryError)) return undefined;
    const { status, body } = describeFailure(failure, wordsOf(versionOf(request) ?? DEFAULT_VERSION));
    return jsonResponse(status, body, transaction && metricHeaders(request, body, transaction));
  }
}

function versionOf({ headers }: ApiRequest): ApiVersion | undefined {
  return parseApiVersion(headers["x-faunadb-api-version"] ?? DEFAULT_VERSION);
}

export function requireVersion(request: ApiRequest): ApiVersion {
  const version = versionOf(request);
  if (version) return version;
  const given = request.headers["x-faunadb-api-version"] ?? "";
  throw invalidHeader("x-faunadb-api-version", `Unsupported or invalid API version '${given}'.`);
}

export function expressionOf(request: ApiRequest): Value {
  const text =
    request.method === "GET" ? (new URLSearchParams(request.search).get("q") ?? "") : bodyText(request);
  if (text.trim() === "") throw invalidExpression("No query provided.");
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    if (error.isTooDeep) throw invalidExpression("Request body JSON exceeds nesting limit.");
    throw invalidExpression(
      error.isOverLimit ? `The request's ${error.message}.` : "Request body is not valid JSON.",
    );
  }
}
