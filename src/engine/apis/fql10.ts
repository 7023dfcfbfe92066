import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import { DEFAULT_TIMEOUT_MS, type Transaction } from "../../db/transaction";
import type { Failure } from "../../udf/v10/failure";
import { runQuery } from "../../udf/v10/query";
import { InvalidInput } from "../../udf/v10/wire/input";
import { type Format, print } from "../../udf/v10/wire/print";
import { JsonError, parseJson } from "../../values/json";
import type { Value } from "../../values/value";
import { type ApiRequest, type ApiResponse, jsonResponse, refusal } from "../messages";
import { timeLimitOf } from "../time-limit";
import { type Api, bodyText, Refusal } from "./api";
import { readHeaders, responseHeaders, statsOf } from "./fql10-headers";

/** Undoes the transaction of a query that failed, and carries the answer out of it. */
class FailedQuery extends Error {
  constructor(readonly response: ApiResponse) {
    super();
  }
}

/** `/query/1`: one query of FQL v10, as one transaction. */
export class Fql10Api implements Api {
  run(request: ApiRequest, gate: Gate): ApiResponse {
    const { transaction, schemaVersion } = gate;
    const { format, timeoutMs } = readHeaders(request);
    transaction.timeoutMs = timeoutMs;
    const { result, failure, summary } = runQuery(gate, jsonOf(request), format);
    // The clock is read only between batches of work, and a query that ends late must not commit.
    if (!failure) transaction.checkTime();
    const envelope = JSON.stringify({
      summary,
      txn_ts: transaction.now,
      stats: statsOf(transaction),
      query_tags: request.headers["x-query-tags"] || undefined,
      schema_version: failure ? schemaVersion : gate.schemaVersion,
    });
    const outcome = failure ? `"error":${errorJson(failure, format)}` : `"data":${print(result, format)}`;
    const response = jsonResponse(
      failure ? 400 : 200,
      `{${outcome},${envelope.slice(1)}`,
      responseHeaders(request),
    );
    if (failure) throw new FailedQuery(response);
    return response;
  }

  explanationMember(json: string): string {
    return `"explanation":${json}`;
  }

  answerError(
    thrown: unknown,
    request: ApiRequest,
    transaction: Transaction | undefined,
  ): ApiResponse | undefined {
    return thrown instanceof FailedQuery ? thrown.response : protocolError(thrown, request, transaction);
  }
}

/** The answer to a failure that concerns the request as a whole. */
export function protocolError(
  thrown: unknown,
  request: ApiRequest,
  transaction: Transaction | undefined,
): ApiResponse | undefined {
  const refuse = (status: number, message: string, headers?: Record<string, string>): ApiResponse =>
    jsonResponse(status, refusal("fql10", status, message).body, { ...responseHeaders(request), ...headers });
  if (thrown instanceof AuthenticationError)
    return refuse(401, "Access token required", { "www-authenticate": "Bearer" });
  if (thrown instanceof InvalidInput) return refuse(400, thrown.message);
  if (!(thrown instanceof QueryError)) return undefined;
  if (thrown.code !== "time out")
    return refuse(thrown.code === "contended transaction" ? 409 : 400, thrown.message);
  return (transaction?.timeoutMs ?? timeLimitOf(request)) < DEFAULT_TIMEOUT_MS
    ? refuse(440, `Client set aggressive deadline. ${thrown.message}`)
    : refuse(503, thrown.message);
}

export function jsonOf(request: ApiRequest): Value {
  const text = bodyText(request);
  if (text === "") throw new Refusal(400, "No request body provided");
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    throw new Refusal(400, `Invalid request body: ${error.message}`);
  }
}

export function errorJson({ code, message, details }: Failure, format: Format): string {
  const json = JSON.stringify({ code, message, constraint_failures: details.constraintFailures });
  return details.abort === undefined ? json : `${json.slice(0, -1)},"abort":${print(details.abort, format)}}`;
}
