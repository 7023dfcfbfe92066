import { AuthenticationError, type Authenticator, secretOf } from "../auth/authenticate";
import { Errands } from "../auth/errands";
import type { Explanation } from "../auth/explanation";
import type { Gate } from "../auth/gate";
import { isStackOverflow, QueryError } from "../db/errors";
import type { Touched } from "../db/feed/topics";
import { type Transaction, WriteInReadTransaction } from "../db/transaction";
import { type Api, Refusal } from "./apis/api";
import { faultOf, type Job, type Outcome } from "./executor";
import { type ApiResponse, refusalOf } from "./messages";

/** It undoes a run that ended well but went without something that it needed. */
const ERRANDS_PENDING = new Error("The request has errands pending.");

/** One run of a request: authentication, then its API, and what to make of a failure. */
export class Run {
  private readonly errands: Errands;
  private transaction: Transaction | undefined;
  private gate: Gate | undefined;

  constructor(
    private readonly job: Job,
    private readonly api: Api,
    private readonly authenticator: Authenticator,
  ) {
    this.errands = new Errands(job.earlier?.errands ?? []);
  }

  readonly inside = (transaction: Transaction): ApiResponse => {
    const { job, errands } = this;
    this.transaction = transaction;
    if (job.earlier) transaction.earlierIds = job.earlier.ids;
    const secret = secretOf(job.headers.authorization);
    const explain = job.headers["x-rewild-explain"];
    this.gate = this.authenticator.authenticate({ transaction, errands, secret, explain });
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
    const { job, transaction, errands } = this;
    const wantsToWrite = error instanceof WriteInReadTransaction;
    if (transaction && (wantsToWrite || errands.needed.length > 0)) {
      return {
        again: {
          writes: wantsToWrite || transaction.writable,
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

  private explained(response: ApiResponse, explanation: Explanation | undefined): ApiResponse {
    const member = explanation && this.api.explanationMember?.(JSON.stringify(explanation));
    return member === undefined
      ? response
      : { ...response, body: `${response.body.slice(0, -1)},${member}}` };
  }
}
