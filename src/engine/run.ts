import { AuthenticationError, type Authenticator, secretOf } from "../auth/authenticate";
import { Errands } from "../auth/errands";
import type { Explanation } from "../auth/explanation";
import type { Gate } from "../auth/gate";
import { StorageError } from "../db/connection";
import { isStackOverflow, QueryError } from "../db/errors";
import type { Touched } from "../db/feed/topics";
import { TrialOver, type Transaction, WriteInReadTransaction } from "../db/transaction";
import { type Api, Refusal } from "./apis/api";
import { faultOf, type Job, type Outcome, sizeOf } from "./executor";
import { type ApiResponse, refusalOf } from "./messages";
import { senderIdOf } from "./sharing/senders";
import type { Watch } from "./threads/watch";
import { ageOf, steadyMs, timeLimitOf } from "./time-limit";

/** It undoes a run that ended well but went without something that it needed. */
const ERRANDS_PENDING = new Error("The request has errands pending.");

/** Parsing never looks at the clock, so a larger body counts as slow without a trial. */
const TRIAL_BYTES = 64 * 1024;

/** One run of a request: authentication, then its API, and what to make of a failure. */
export class Run {
  private readonly errands: Errands;
  private transaction: Transaction | undefined;
  private gate: Gate | undefined;
  private startedAt = steadyMs();

  constructor(
    private readonly job: Job,
    private readonly api: Api,
    private readonly authenticator: Authenticator,
    /** Only on a worker thread, which can be ended, and has others to leave slow requests to. */
    private readonly worker: { readonly watch: Watch; readonly position: number } | undefined,
  ) {
    this.errands = new Errands(job.earlier?.errands ?? []);
  }

  readonly inside = (transaction: Transaction): ApiResponse => {
    const { job, errands } = this;
    this.transaction = transaction;
    if (job.earlier) transaction.earlierIds = job.earlier.ids;
    this.startedAt = steadyMs();
    transaction.waitedMs = ageOf(job, this.startedAt);
    transaction.isOnTrial = this.worker !== undefined && !job.isSlow;
    // Membership predicates run before anything is known of the caller.
    transaction.isTrusted = false;
    this.setDeadline(transaction);
    const secret = secretOf(job.headers.authorization);
    const explain = job.headers["x-rewild-explain"];
    this.gate = this.authenticator.authenticate({ transaction, errands, secret, explain });
    if (this.gate.transaction.isTrusted) this.setDeadline(transaction);
    else if (transaction.isOnTrial && sizeOf(job) > TRIAL_BYTES) throw new TrialOver();
    const response = this.api.run(job, this.gate);
    if (errands.needed.length > 0) throw ERRANDS_PENDING;
    return this.explained(response, this.gate.explanation);
  };

  /** Call it once the transaction has finished. */
  touched(): Touched[] {
    return this.transaction?.touched() ?? [];
  }

  /** Call it once the transaction has been undone. */
  failed(error: unknown): Outcome {
    // Even with errands pending, so that no other read is run on what is left of its snapshot.
    if (error instanceof StorageError) return faultOf(error);
    const { job, transaction, errands } = this;
    const wantsToWrite = error instanceof WriteInReadTransaction;
    const isSlow = error instanceof TrialOver;
    if (transaction && (wantsToWrite || isSlow || errands.needed.length > 0)) {
      return {
        again: {
          writes: wantsToWrite || transaction.writable,
          isSlow,
          errands: errands.needed,
          ids: [...transaction.ids, ...transaction.earlierIds.slice(transaction.ids.length)],
        },
      };
    }
    if (error instanceof Refusal) return { response: refusalOf(job, error.status, error.message) };
    const cause = isStackOverflow(error)
      ? new QueryError("stack overflow", "The request nests too deeply.")
      : error;
    const response = this.api.answerError(cause, job, this.gate?.transaction);
    const explanation = error instanceof AuthenticationError ? error.explanation : this.gate?.explanation;
    return response ? { response: this.explained(response, explanation) } : faultOf(error);
  }

  /** Completes an outcome of this run. */
  accounted(outcome: Outcome): Outcome {
    outcome.tookMs = steadyMs() - this.startedAt;
    if (this.gate) outcome.senderId = senderIdOf(this.gate);
    else if ("response" in outcome) outcome.senderId = null;
    return outcome;
  }

  private setDeadline({ waitedMs, longestRunMs }: Transaction): void {
    if (!this.worker) return;
    const { watch, position } = this.worker;
    const limitMs = timeLimitOf(this.job);
    const leftMs = Math.max(0, limitMs - waitedMs);
    if (longestRunMs < leftMs) watch.arm(position, longestRunMs, this.startedAt + longestRunMs);
    else watch.arm(position, limitMs, this.startedAt + leftMs);
  }

  private explained(response: ApiResponse, explanation: Explanation | undefined): ApiResponse {
    const member = explanation && this.api.explanationMember?.(JSON.stringify(explanation));
    return member === undefined
      ? response
      : { ...response, body: `${response.body.slice(0, -1)},${member}}` };
  }
}
