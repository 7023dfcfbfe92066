import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import { type Place, placeAfter } from "../../db/feed/place";
import type { Watch } from "../../resolvers/live/watch";
import { requestError } from "../../resolvers/operation/request-error";
import { type ApiRequest, type ApiResponse, jsonResponse } from "../messages";
import {
  type Batch,
  caughtUp,
  CHARACTERS_PER_POLL,
  PLACES_PER_POLL,
  POLL_TIME_MS,
  requireKeepingUp,
  requireStanding,
} from "../streams/poll";
import type { Poll } from "../streams/protocol";
import { Refusal } from "./api";

/** A GraphQL subscription as a stream. Each poll compiles its request anew, so that it follows the schema. */

/** It is held for as long as the subscription is open. */
const MAX_REQUEST_BYTES = 64_000;

/** A role's membership can rest on the time or on any document, which no topic tells of. */
const RECHECK_MS = 60_000;

const POLL_TIMEOUT_MS = 10_000;

/** What a poll lacks of the request that opened its stream. */
type Opening = Pick<ApiRequest, "body" | "transport">;

interface Plan {
  readonly opening: Opening;
  readonly collection: number;
  readonly after: number;
  readonly standing: readonly string[];
}

export function subscribe(gate: Gate, { body, search, transport }: ApiRequest, watch: Watch): ApiResponse {
  if (body.length + search.length > MAX_REQUEST_BYTES)
    throw new Refusal(413, `A subscription may take at most ${MAX_REQUEST_BYTES} bytes with its variables.`);
  const plan: Plan = {
    opening: { body, transport },
    collection: watch.collection,
    after: watch.feed.beginAfterLastWrite(),
    standing: gate.feeds.standing(),
  };
  return {
    ...jsonResponse(200, ""),
    subscription: { database: gate.databaseId, topics: watch.topics(), plan },
  };
}

/** Throws an `AuthenticationError` if the secret or its roles have changed, and a `RequestError` if the schema has. */
export function pollSubscription(gate: Gate, poll: Poll, reopen: (opening: Opening) => Watch): ApiResponse {
  const { opening, collection, after, standing } = poll.plan as Plan;
  const { transaction, feeds } = gate;
  transaction.timeoutMs = POLL_TIMEOUT_MS;
  requireStanding(gate, standing);
  const watch = reopen(opening);
  if (watch.collection !== collection)
    throw requestError("The collection that it watched has been replaced.");
  const position = poll.position ?? placeAfter(after);
  requireKeepingUp(gate, position, poll.since);
  const { body, progress } = eventsFrom(watch, position);
  const recheckMs = Math.min(RECHECK_MS, Math.ceil((feeds.expiry() - transaction.now) / 1000));
  return { ...jsonResponse(200, body), progress: { ...progress, recheckMs: Math.max(1, recheckMs) } };
}

function eventsFrom(watch: Watch, from: Place): Batch {
  const deadline = performance.now() + POLL_TIME_MS;
  let body = "";
  const stopAt = (position: Place): Batch => ({ body, progress: { position, more: true } });
  for (const [count, place] of watch.feed.places(from, PLACES_PER_POLL + 1).entries()) {
    const isFull = count === PLACES_PER_POLL || body.length >= CHARACTERS_PER_POLL;
    if (isFull || (count > 0 && performance.now() > deadline)) return stopAt(place);
    try {
      const event = watch.eventAt(place);
      if (event !== undefined) body += `${event}\n`;
    } catch (error) {
      // The events before it are sent first, and the next poll fails.
      if (error instanceof QueryError && body !== "") return stopAt(place);
      throw error;
    }
  }
  return { body, progress: caughtUp(watch.feed) };
}
