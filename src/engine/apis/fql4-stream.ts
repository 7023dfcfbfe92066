import { randomInt } from "node:crypto";
import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import type { Transaction } from "../../db/transaction";
import { wordsOf } from "../../udf/v4/api-version";
import { newContext, READ } from "../../udf/v4/context";
import { FQL } from "../../udf/v4/language";
import { describeEvent, eventFieldsOf, eventType, streamable } from "../../udf/v4/streams";
import { render } from "../../udf/v4/values/render";
import { type ApiRequest, type ApiResponse, fql4Event, jsonResponse } from "../messages";
import { runPoll, subscribe } from "../streams/poll";
import type { Api } from "./api";
import { expressionOf, Fql4Api, requireVersion } from "./fql4";
import { checkTags, metricHeaders, timeoutOf } from "./fql4-headers";

const READ_ONLY = { effect: READ, place: "stream requests" } as const;

/** `/stream`: the changes to the document or the set that an expression of FQL v4 gives. */
export class Fql4StreamApi implements Api {
  private readonly queries = new Fql4Api();

  run(request: ApiRequest, gate: Gate): ApiResponse {
    const context = newContext(gate, requireVersion(request), READ_ONLY);
    const chosen = eventFieldsOf(new URLSearchParams(request.search).get("fields"));
    if (request.poll) {
      const { body, progress } = runPoll(gate, request.poll, (source) => ({
        start: (txn) => fql4Event("start", txn, String(txn)),
        event: (txn, event) =>
          fql4Event(eventType(event, txn), txn, render(context, describeEvent(event, source, chosen))),
      }));
      return { ...jsonResponse(200, body), progress };
    }
    checkTags(request);
    gate.transaction.timeoutMs = timeoutOf(request);
    const source = streamable(FQL.compileQuery(expressionOf(request), context.version).run(context, []));
    const headers = {
      ...metricHeaders(request, "", gate.transaction),
      "x-fauna-stream-id": String(randomInt(2 ** 48 - 1)),
    };
    return { ...jsonResponse(200, "", headers), subscription: subscribe(gate, source) };
  }

  answerError(
    thrown: unknown,
    request: ApiRequest,
    transaction: Transaction | undefined,
  ): ApiResponse | undefined {
    if (!request.poll) return this.queries.answerError(thrown, request, transaction);
    const error =
      thrown instanceof AuthenticationError
        ? new QueryError("permission denied", "Authorization lost during stream evaluation.")
        : thrown;
    if (!(error instanceof QueryError)) return undefined;
    const event = { code: error.code, description: error.describe(wordsOf(requireVersion(request))) };
    return jsonResponse(200, fql4Event("error", request.poll.since, JSON.stringify(event)));
  }
}
