import type { Gate } from "../../auth/gate";
import { MAX_ELEMENTS } from "../../udf/v10/limits";
import { DEFAULT_PAGE_SIZE } from "../../udf/v10/sets/set";
import { type ApiRequest, type ApiResponse, jsonResponse } from "../messages";
import { Fql10Api } from "./fql10";
import { integerIn, invalidBody, readEventRequest } from "./fql10-event-request";
import { tooEarlyEvent } from "./fql10-events";
import { eventStats, readHeaders, responseHeaders } from "./fql10-headers";

/** How many changes a page passes over that give no event. */
const MAX_SKIPPED = 1000;
const MAX_CHARACTERS = 16 * 1024 * 1024;
const MAX_TIME_MS = 2000;

/** `/feed/1`: one page of the events of a source. A page that meets a limit is short, and has `has_next`. */
export class Fql10FeedApi extends Fql10Api {
  override run(request: ApiRequest, gate: Gate): ApiResponse {
    const { transaction } = gate;
    const stats = eventStats(transaction);
    transaction.timeoutMs = readHeaders(request).timeoutMs;
    const { body, reader, from } = readEventRequest(request, gate);
    const size = integerIn(body, "page_size") ?? DEFAULT_PAGE_SIZE;
    if (size < 1) throw invalidBody("page size must be greater than zero.");
    if (size > MAX_ELEMENTS) throw invalidBody(`page size can not be greater than ${MAX_ELEMENTS}.`);
    const { events, cursor, more } = reader.read(from, {
      events: size,
      places: size + MAX_SKIPPED,
      characters: MAX_CHARACTERS,
      timeMs: Math.min(MAX_TIME_MS, transaction.timeoutMs / 2),
    }) ?? { events: [tooEarlyEvent(from)], cursor: from, more: false };
    const rest = JSON.stringify({ cursor: reader.seal(cursor), has_next: more, stats: stats() });
    return jsonResponse(200, `{"events":[${events.join()}],${rest.slice(1)}`, responseHeaders(request));
  }
}
