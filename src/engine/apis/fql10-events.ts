import type { Gate } from "../../auth/gate";
import type { GuardedFeed } from "../../auth/gate/feed-access";
import { QueryError } from "../../db/errors";
import { comparePlaces, placeAfter } from "../../db/feed/place";
import type { Change } from "../../db/history";
import { EventSource } from "../../udf/v10/events/event-source";
import { requireReadable } from "../../udf/v10/events/subscribe";
import { eventOf, openingContext } from "../../udf/v10/events/translate";
import { Failure } from "../../udf/v10/failure";
import { print } from "../../udf/v10/wire/print";
import { formatTime } from "../../values/time";
import { Time } from "../../values/value";
import { fql10ErrorEvent } from "../messages";
import type { Position } from "../streams/protocol";
import { Refusal } from "./api";
import { errorJson } from "./fql10";
import { eventStats } from "./fql10-headers";

/** Reading an event source of FQL v10 a bounded step at a time, for streams and feeds alike. */

export interface Cursor {
  readonly position: Position;
  /** No event that is still to come is much older. While nothing is written it moves on, and the position does not. */
  readonly ts: number;
}

/** A step ends at the first of these. The event that uses up the characters may be of any length. */
export interface Limits {
  readonly events: number;
  readonly places: number;
  readonly characters: number;
  readonly timeMs: number;
}

export interface Step {
  /** Each as JSON. */
  readonly events: readonly string[];
  readonly cursor: Cursor;
  readonly more: boolean;
  /** Its last event is an error. */
  readonly failed: boolean;
}

const CURSOR_PURPOSE = "event cursor";

export function cursorAfter(ts: number): Cursor {
  return { position: placeAfter(ts), ts };
}

export class EventReader {
  readonly source: EventSource;
  readonly feed: GuardedFeed;

  constructor(
    private readonly gate: Gate,
    token: string,
  ) {
    const context = openingContext(gate);
    const source = EventSource.open(context, token);
    if (!source) throw new Refusal(400, "Invalid request body: invalid event source provided.");
    const feed = gate.feeds.openMembers(source.members);
    const unfit = (reason: string): Refusal =>
      new Refusal(400, `Error evaluating provided stream, ${reason}`);
    if (!feed) throw unfit("Its collection or its index no longer exists.");
    try {
      requireReadable(context, source.members.collection);
    } catch (thrown) {
      throw thrown instanceof Failure ? unfit(thrown.message) : thrown;
    }
    this.source = source;
    this.feed = feed;
  }

  /** A position names a document that the caller may not know of, so it is sealed. */
  seal({ position: { txn, collection, id, step, sent }, ts }: Cursor): string {
    return this.gate.seals.seal(CURSOR_PURPOSE, [ts, txn, collection, id, step, sent ?? 0].join(), false);
  }

  unseal(token: string): Cursor {
    const parts = this.gate.seals.open(CURSOR_PURPOSE, token)?.text.split(",");
    if (!parts) throw new Refusal(400, "Invalid request body: invalid event cursor provided.");
    const [ts = 0, txn = 0, collection = 0, , step = 0, sent = 0] = parts.map(Number);
    return { position: { txn, collection, id: BigInt(parts[3] ?? 0), step, sent }, ts };
  }

  /** Undefined once history no longer has all that follows the cursor. */
  read(from: Cursor, limits: Limits): Step | undefined {
    const { feed, gate } = this;
    const deadline = performance.now() + limits.timeMs;
    const { position } = from;
    // One place more, for the one at which the cursor stands.
    const places = feed
      .places(position, limits.places + 2)
      .filter((place) => comparePlaces(place, position) >= (position.sent ? 1 : 0));
    if (Math.min(from.ts, (places[0]?.txn ?? Infinity) - 1) < feed.floor) return undefined;
    const events: string[] = [];
    let characters = 0;
    let cursor = from;
    for (const [count, place] of places.entries()) {
      if (count === limits.places || (count > 0 && performance.now() > deadline))
        return { events, cursor, more: true, failed: false };
      const change = feed.memberChangeAt(place);
      if (change && (events.length === limits.events || characters >= limits.characters))
        return { events, cursor, more: true, failed: false };
      cursor = { position: { ...place, sent: 1 }, ts: place.txn };
      const event = change && this.describe(change, cursor);
      if (!event) continue;
      events.push(event.json);
      characters += event.json.length;
      if (event.failed) return { events, cursor, more: count + 1 < places.length, failed: true };
    }
    const end = placeAfter(feed.lastTs);
    cursor = {
      position: comparePlaces(position, end) > 0 ? position : end,
      ts: Math.max(gate.transaction.now, from.ts, this.source.start),
    };
    return { events, cursor, more: false, failed: false };
  }

  private describe(change: Change, cursor: Cursor): { json: string; failed: boolean } | undefined {
    const stats = eventStats(this.gate.transaction);
    try {
      const event = eventOf(this.gate, this.source, change);
      if (!event) return undefined;
      if ("failure" in event)
        return { json: fql10ErrorEvent(errorJson(event.failure, "tagged"), stats()), failed: true };
      const rest = JSON.stringify({ txn_ts: change.ts, cursor: this.seal(cursor), stats: stats() });
      const json = `{"type":"${event.type}","data":${print(event.data, "tagged")},${rest.slice(1)}`;
      return { json, failed: false };
    } catch (thrown) {
      // Its functions read a collection that keeps less history.
      if (!(thrown instanceof QueryError && thrown.code === "bad request")) throw thrown;
      const error = JSON.stringify({ code: "invalid_request", message: thrown.message });
      return { json: fql10ErrorEvent(error, stats()), failed: true };
    }
  }
}

export function tooEarlyEvent({ ts }: Cursor): string {
  const time = formatTime(Time.fromMicros(ts));
  const message = `Stream start time ${time} is too far in the past. Recreate the stream and try again.`;
  return fql10ErrorEvent(JSON.stringify({ code: "invalid_stream_start_time", message }));
}
