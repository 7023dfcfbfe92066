import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { type ErrorCode, QueryError, type Words } from "../../db/errors";
import type { Transaction } from "../../db/transaction";
import { type ApiVersion, DEFAULT_VERSION, parseApiVersion, wordsOf } from "../../udf/v4/api-version";
import { newContext, NO_LIMIT, READ } from "../../udf/v4/context";
import { anchor, FqlFailure, invalidExpression, type Problem } from "../../udf/v4/failure";
import { KeyNotFound } from "../../udf/v4/functions/auth";
import { CreatedDocument } from "../../udf/v4/functions/writes";
import { FQL } from "../../udf/v4/language";
import { render } from "../../udf/v4/values/render";
import { JsonError, parseJson } from "../../values/json";
import type { Value } from "../../values/value";
import { type ApiRequest, type ApiResponse, jsonResponse, refusal } from "../messages";
import { type Api, bodyText, Refusal } from "./api";
import { metricHeaders, timeoutOf } from "./fql4-headers";

const READ_ONLY = { effect: READ, place: "GET requests" } as const;

/** `/`: one expression of FQL v4, as one transaction. */
export class Fql4Api implements Api {
  run(request: ApiRequest, gate: Gate): ApiResponse {
    const version = versionOf(request);
    if (!version) {
      const given = request.headers["x-faunadb-api-version"] ?? "";
      throw new Refusal(
        400,
        `Invalid header 'X-FaunaDB-API-Version': Unsupported or invalid API version '${given}'.`,
      );
    }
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
      const { status, headers, body } = refusal("fql4", 401, "Unauthorized");
      return { status, headers: { ...headers, "www-authenticate": 'Basic realm="Unauthorized"' }, body };
    }
    const failure = anchor(thrown, undefined);
    const words = wordsOf(versionOf(request) ?? DEFAULT_VERSION);
    let errors: object[];
    let status: number;
    if (failure instanceof FqlFailure) {
      errors = failure.problems.map((problem) => problemJson(problem, words));
      status = statusOf(failure.problems.map(({ error }) => error));
    } else if (failure instanceof QueryError) {
      errors = [{ code: failure.code, description: failure.describe(words) }];
      status = statusOf([failure]);
    } else {
      return undefined;
    }
    const body = JSON.stringify({ errors });
    return jsonResponse(status, body, transaction && metricHeaders(request, body, transaction));
  }
}

function versionOf({ headers }: ApiRequest): ApiVersion | undefined {
  return parseApiVersion(headers["x-faunadb-api-version"] ?? DEFAULT_VERSION);
}

function expressionOf(request: ApiRequest): Value {
  const text =
    request.method === "GET" ? (new URLSearchParams(request.search).get("q") ?? "") : bodyText(request);
  if (text.trim() === "") throw invalidExpression("No query provided.");
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    throw invalidExpression(
      error.isTooDeep ? `The request's ${error.message}.` : "Request body is not valid JSON.",
    );
  }
}

function problemJson({ error, position, cause }: Problem, words: Words): object {
  return {
    position,
    code: error.code,
    description: error.describe(words),
    failures: error.failures.length > 0 ? error.failures : undefined,
    cause: cause?.map((each) => problemJson(each, words)),
  };
}

const STATUSES: Partial<Record<ErrorCode, number>> = {
  "permission denied": 403,
  "instance not found": 404,
  "value not found": 404,
  "contended transaction": 409,
  "request too large": 413,
  "time out": 503,
};

/** With several errors, the first of these that is among them decides the status. */
const PRECEDENCE: readonly ErrorCode[] = ["invalid expression", "invalid argument", "permission denied"];

function statusOf(errors: readonly QueryError[]): number {
  const error =
    PRECEDENCE.map((code) => errors.find((each) => each.code === code)).find(Boolean) ?? errors[0];
  return (error && !(error instanceof KeyNotFound) && STATUSES[error.code]) || 400;
}
