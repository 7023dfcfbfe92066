import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import type { FeedSource, GuardedFeed } from "../../auth/gate/feed-access";
import { invalidArgument, QueryError } from "../../db/errors";
import type { FeedEvent } from "../../db/feed/feeds";
import { comparePlaces, placeAfter } from "../../db/feed/place";
import { GRACE_MICROS } from "../../db/retention";
import { decodeValue, encodeValue } from "../../values/stored";
import { Ref, type Value } from "../../values/value";
import type { Poll, Position, Progress, Subscription } from "./protocol";

/** The part of a stream that runs inside transactions, whatever its language. */

/** A poll ends at the first of these. The event that uses up the characters may be of any length. */
export const PLACES_PER_POLL = 256;
export const CHARACTERS_PER_POLL = 64 * 1024;
export const POLL_TIME_MS = 10;

/** A little less than the least history that is kept, so that no event is removed before it was sent. */
const MAX_LAG_MICROS = GRACE_MICROS - 60_000_000;

/** They are held for as long as the stream is open. */
const MAX_TERMS_LENGTH = 64_000;

interface Plan {
  readonly ref: ConstructorParameters<typeof Ref>;
  readonly terms: string | undefined;
  readonly standing: readonly string[];
}

/** How an API writes the events of one stream. */
export interface EventWriter {
  start(txn: number): string;
  event(txn: number, event: FeedEvent): string;
}

/** The events of one poll, and how far they reach. */
export interface Batch {
  readonly body: string;
  readonly progress: Progress;
}

export function subscribe(gate: Gate, source: FeedSource): Subscription {
  const { database, collection, id } = source.ref;
  const terms = source.terms && encodeValue(source.terms);
  if (terms !== undefined && terms.length > MAX_TERMS_LENGTH)
    throw invalidArgument(`The terms of a stream may take at most ${MAX_TERMS_LENGTH} bytes.`);
  const plan: Plan = { ref: [database, collection, id], terms, standing: gate.feeds.standing() };
  return { database, topics: gate.feeds.open(source).topics(), plan };
}

/** Throws an `AuthenticationError` if the secret or its roles are not what they were. */
export function runPoll(
  gate: Gate,
  { plan, position, since }: Poll,
  writerFor: (source: FeedSource) => EventWriter,
): Batch {
  const { ref, terms, standing } = plan as Plan;
  requireStanding(gate, standing);
  const source = {
    ref: new Ref(...ref),
    terms: terms === undefined ? undefined : (decodeValue(terms, ref[0]) as Value[]),
  };
  const feed = gate.feeds.open(source);
  const writer = writerFor(source);
  if (!position) return { body: writer.start(feed.begin()), progress: caughtUp(feed) };
  requireKeepingUp(gate, position, since);
  return readEvents(feed, position, writer);
}

export function requireKeepingUp({ transaction }: Gate, position: Position, since: number): void {
  if (transaction.now - Math.max(since, position.txn) <= MAX_LAG_MICROS) return;
  throw new QueryError(
    "time out",
    `Stream closed due to congestion after falling ${MAX_LAG_MICROS / 60_000_000} minutes behind.`,
  );
}

/** @param standing what `gate.feeds.standing()` gave when the stream began */
export function requireStanding(gate: Gate, standing: readonly string[]): void {
  const held = new Set(gate.feeds.standing());
  if (!standing.every((each) => held.has(each)))
    throw new AuthenticationError("The caller's rights changed.");
}

function readEvents(feed: GuardedFeed, from: Position, writer: EventWriter): Batch {
  const deadline = performance.now() + POLL_TIME_MS;
  let body = "";
  const stopAt = (position: Position): Batch => ({
    body,
    progress: { position, more: true },
  });
  for (const [count, place] of feed.places(from, PLACES_PER_POLL + 1).entries()) {
    if (count === PLACES_PER_POLL || (count > 0 && performance.now() > deadline)) return stopAt(place);
    let sent = comparePlaces(place, from) === 0 ? (from.sent ?? 0) : 0;
    for (const event of feed.eventsAt(place).slice(sent)) {
      if (body.length >= CHARACTERS_PER_POLL) return stopAt({ ...place, sent });
      body += writer.event(place.txn, event);
      sent++;
    }
  }
  return { body, progress: caughtUp(feed) };
}

export function caughtUp(feed: GuardedFeed): Progress {
  return { position: placeAfter(feed.lastTs), more: false };
}
