import { QueryError } from "../../db/errors";
import { timedOut } from "../../db/transaction";
import { createApis } from "../apis/table";
import type { Job, Outcome } from "../executor";
import { refusalOf } from "../messages";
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

/** Only to word errors. */
const APIS = createApis();

/** Answers those whose time ran out before their turn came. */
export function expire<Item extends Waiting>(queue: FairQueue<Item>, now: number): void {
  for (const { request, settle } of queue.remove(({ request }) => ageOf(request, now) > timeLimitOf(request)))
    settle(failure(request, timedOut(timeLimitOf(request))));
}

/** The outcome of a job that ended its worker. */
export function blame(request: Job, { culprit, isOutOfMemory, fault }: Death): Outcome {
  const overstayedMs = culprit?.overstayedMs;
  if (overstayedMs !== undefined)
    return { ...failure(request, timedOut(overstayedMs)), tookMs: overstayedMs };
  if (!culprit || !isOutOfMemory) return fault;
  return failure(request, new QueryError("request too large", "The request used up its thread's memory."));
}

function failure(request: Job, error: QueryError): Outcome {
  const response = APIS[request.route].answerError(error, request, undefined);
  return { response: response ?? refusalOf(request, 503, error.message) };
}
