import type { Place } from "../../db/feed/place";
import type { Topics } from "../../db/feed/topics";

/**
 * A stream is a position that the main thread keeps. Whenever a write concerns it, its request runs again as a
 * poll: a short read of what came after. So no worker holds anything for it, and its secret is checked each time.
 */

/** What an API answers with to keep a response open. */
export interface Subscription {
  /** Where its events happen. */
  readonly database: number;
  readonly topics: readonly Topics[];
  /** The API's own, handed back with each poll. It can be sent to a worker thread. */
  readonly plan: unknown;
  /** It is polled this often even if nothing concerns it. */
  readonly heartbeatMs?: number;
}

export interface Position extends Place {
  /** How many of the events at this place have been sent. */
  readonly sent?: number;
}

export interface Poll {
  readonly plan: unknown;
  /** Undefined for the first, which fixes where the stream begins. */
  readonly position: Position | undefined;
  /** The time of the write that made it due. No event that waits is older. */
  readonly since: number;
  /** Whether `heartbeatMs` have passed since the last poll of which this was true. */
  readonly isHeartbeat: boolean;
}

/** How far a poll came. An answer without it ends the stream. */
export interface Progress {
  readonly position: Position;
  readonly more: boolean;
  /** It is polled again after this long, unless something concerns it sooner. */
  readonly recheckMs?: number;
}
