import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import type { Transaction } from "../../db/transaction";
import {
  type ApiRequest,
  type ApiResponse,
  closingEvent,
  fql10ErrorEvent,
  jsonResponse,
  NO_EVENT_STATS,
} from "../messages";
import { CHARACTERS_PER_POLL, PLACES_PER_POLL, POLL_TIME_MS, requireStanding } from "../streams/poll";
import type { Poll } from "../streams/protocol";
import { type Api, Refusal } from "./api";
import { protocolError } from "./fql10";
import { invalidBody, readEventRequest } from "./fql10-event-request";
import { type Cursor, cursorAfter, EventReader, tooEarlyEvent } from "./fql10-events";
import { responseHeaders } from "./fql10-headers";

/** Well within the least history that is kept, so that a reader's last cursor is still good when it reconnects. */
const STATUS_INTERVAL_MS = 5 * 60_000;
const POLL_TIMEOUT_MS = 10_000;

/** It is held for as long as the stream is open. */
const MAX_TOKEN_LENGTH = 64_000;

const LIMITS = {
  events: PLACES_PER_POLL,
  places: PLACES_PER_POLL,
  characters: CHARACTERS_PER_POLL,
  timeMs: POLL_TIME_MS,
};

interface Plan {
  readonly token: string;
  readonly from: Cursor;
  readonly standing: readonly string[];
}

/** `/stream/1`: the events of a source, first those that have happened and then each as it does. */
export class Fql10StreamApi implements Api {
  run(request: ApiRequest, gate: Gate): ApiResponse {
    if (request.poll) return runPoll(gate, request.poll);
    const { token, reader, from } = readEventRequest(request, gate);
    if (token.length > MAX_TOKEN_LENGTH)
      throw invalidBody(`the token of a stream may have at most ${MAX_TOKEN_LENGTH} characters.`);
    if (from.ts < reader.source.start) {
      const reason = "Stream start time can not be before the stream create time.";
      throw new Refusal(400, `Invalid stream start time: ${reason}`);
    }
    const plan: Plan = { token, from, standing: gate.feeds.standing() };
    return {
      ...jsonResponse(200, "", responseHeaders(request)),
      subscription: {
        database: gate.databaseId,
        topics: reader.feed.topics(),
        plan,
        heartbeatMs: STATUS_INTERVAL_MS,
      },
    };
  }

  answerError(
    thrown: unknown,
    request: ApiRequest,
    transaction: Transaction | undefined,
  ): ApiResponse | undefined {
    if (!request.poll) return protocolError(thrown, request, transaction);
    if (thrown instanceof AuthenticationError)
      return answerWith(errorEvent("permission_loss", "Stream authentication is no longer valid."));
    if (!(thrown instanceof QueryError)) return undefined;
    return closingEvent(request.route, thrown.code === "time out" ? 503 : 400, thrown.message);
  }
}

function runPoll(gate: Gate, { plan, position, since, isHeartbeat }: Poll): ApiResponse {
  const { token, from, standing } = plan as Plan;
  gate.transaction.timeoutMs = POLL_TIMEOUT_MS;
  requireStanding(gate, standing);
  const reader = new EventReader(gate, token);
  // Only a position within a transaction has `sent`: the last poll stopped short.
  const current = position && {
    position,
    ts: position.sent ? position.txn : Math.max(since, position.txn - 1),
  };
  const opening = current ? [] : [statusEvent(reader, from)];
  const step = reader.read(current ?? from, LIMITS);
  if (!step) {
    const error = current
      ? errorEvent("stream_overflow", "Too many events to process.")
      : tooEarlyEvent(from);
    return answerWith(...opening, error);
  }
  const events = [...opening, ...step.events];
  if (step.failed) return answerWith(...events);
  const { cursor, more } = step;
  if (isHeartbeat && step.events.length === 0) {
    const quietUntil = more ? undefined : Math.max(gate.feeds.begin(), cursor.position.txn - 1);
    events.push(statusEvent(reader, quietUntil === undefined ? cursor : cursorAfter(quietUntil)));
  }
  return { ...answerWith(...events), progress: { position: cursor.position, more } };
}

/** With its `txn_ts` as `start_ts`, a new stream skips nothing. */
function statusEvent(reader: EventReader, cursor: Cursor): string {
  const { txn } = cursor.position;
  return JSON.stringify({
    type: "status",
    txn_ts: txn - 1,
    cursor: reader.seal(cursor),
    stats: NO_EVENT_STATS,
  });
}

function errorEvent(code: string, message: string): string {
  return fql10ErrorEvent(JSON.stringify({ code, message }));
}

function answerWith(...events: string[]): ApiResponse {
  return jsonResponse(200, events.map((event) => `${event}\r\n`).join(""));
}
