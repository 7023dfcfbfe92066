import { type Authenticator, secretOf } from "../auth/authenticate";
import { Errands } from "../auth/errands";
import type { Gate } from "../auth/gate";
import { QueryError } from "../db/errors";
import { type Transaction, WriteInReadTransaction } from "../db/transaction";
import { type Api, Refusal } from "./apis/api";
import { faultOf, type Job, type Outcome } from "./executor";
import { type ApiResponse, refusal } from "./messages";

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
    const wantsExplanation = job.headers["x-rewild-explain"] === "true";
    this.gate = this.authenticator.authenticate({ transaction, errands, secret, wantsExplanation });
    const response = this.api.run(job, this.gate);
    if (errands.needed.length > 0) throw ERRANDS_PENDING;
    return this.explained(response);
  };

  /** Call it once the transaction has been undone. */
  failed(error: unknown): Outcome {
    const { job, transaction, errands } = this;
    const wantsToWrite = error instanceof WriteInReadTransaction;
    if (transaction && (wantsToWrite || errands.needed.length > 0)) {
      return {
        again: {
          writes: wantsToWrite || transaction.writable,
          errands: errands.needed,
          ids: transaction.ids,
        },
      };
    }
    if (error instanceof Refusal) return { response: refusal(job.route, error.status, error.message) };
    const cause = isStackOverflow(error)
      ? new QueryError("stack overflow", "The request nests too deeply.")
      : error;
    const response = this.api.answerError(cause, job, this.gate?.transaction);
    return response ? { response: this.explained(response) } : faultOf(error);
  }

  private explained(response: ApiResponse): ApiResponse {
    const explanation = this.gate?.explanation;
    const member = explanation && this.api.explanationMember?.(JSON.stringify(explanation));
    return member === undefined
      ? response
      : { ...response, body: `${response.body.slice(0, -1)},${member}}` };
  }
}

/** V8 gives this error no code of its own. */
function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message === "Maximum call stack size exceeded";
}
