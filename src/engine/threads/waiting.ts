import { QueryError } from "../../db/errors";
import { timedOut } from "../../db/transaction";
import type { Job, Outcome } from "../executor";
import type { FairQueue } from "../sharing/fair-queue";
import type { Sender } from "../sharing/senders";
import { ageOf, timeLimitOf } from "../time-limit";
import type { Death } from "./thread";

/** A job that a pool has yet to answer. */
export interface Waiting {
  readonly request: Job;
  readonly sender: Sender;
  readonly settle: (outcome: Outcome) => void;
}

/** Answers those whose time ran out before their turn came. */
export function expire<Item extends Waiting>(queue: FairQueue<Item>, now: number): void {
  for (const { request, settle } of queue.remove(({ request }) => ageOf(request, now) > timeLimitOf(request)))
    settle({ stopped: timedOut(timeLimitOf(request)) });
}

/** The outcome of a job that ended its worker. */
export function blame({ culprit, isOutOfMemory, fault }: Death): Outcome {
  const overstayedMs = culprit?.overstayedMs;
  if (overstayedMs !== undefined) return { stopped: timedOut(overstayedMs), tookMs: overstayedMs };
  if (!culprit || !isOutOfMemory) return fault;
  return { stopped: new QueryError("request too large", "The request used up its thread's memory.") };
}
