import { Authenticator, secretOf } from "../auth/authenticate";
import { type Connection, StorageError } from "../db/connection";
import { QueryError } from "../db/errors";
import { Store } from "../db/store";
import { sweep } from "../db/sweep";
import { type Transaction, WriteInReadTransaction } from "../db/transaction";
import { V4_BINDINGS } from "../udf/v4/bindings";
import { type Api, Refusal } from "./apis/api";
import { Fql4Api } from "./apis/fql4";
import { GraphqlApi } from "./apis/graphql";
import { ImportApi } from "./apis/import";
import { faultOf, type Outcome, type SweepOutcome } from "./executor";
import { type ApiRequest, type ApiResponse, refusal, type Route } from "./messages";

/** Past this, a batch of writes commits what it has, so that those are answered. */
const BATCH_TIME_MS = 50;

/** Runs requests on one connection, synchronously: each is one transaction. */
export class Runner {
  private readonly store: Store;
  private readonly authenticator: Authenticator;
  private readonly apis: Record<Route, Api> = {
    graphql: new GraphqlApi(),
    import: new ImportApi(),
    fql4: new Fql4Api(),
  };
  /** The latest one, which an answer to its failure reports on. */
  private transaction: Transaction | undefined;

  constructor(sql: Connection, rootSecret: string) {
    this.store = new Store(sql, V4_BINDINGS);
    this.authenticator = new Authenticator(rootSecret);
  }

  read(request: ApiRequest): Outcome {
    try {
      return { response: this.store.read((transaction) => this.run(request, transaction)) };
    } catch (error) {
      return error instanceof WriteInReadTransaction ? { writes: true } : this.failed(request, error);
    }
  }

  /** Runs the first few requests, at least one, under one commit, and returns their outcomes. */
  write(requests: readonly ApiRequest[]): Outcome[] {
    const outcomes: Outcome[] = [];
    const startedAt = performance.now();
    let begun = 0;
    try {
      this.store.write((transact) => {
        for (const request of requests) {
          begun++;
          try {
            outcomes.push({ response: transact((transaction) => this.run(request, transaction)) });
          } catch (error) {
            if (error instanceof StorageError) throw error;
            outcomes.push(this.failed(request, error));
          }
          if (performance.now() - startedAt > BATCH_TIME_MS) break;
        }
      });
      return outcomes;
    } catch (error) {
      return requests.slice(0, begun || requests.length).map(() => faultOf(error));
    }
  }

  sweep(): SweepOutcome {
    try {
      return { more: sweep(this.store) };
    } catch (error) {
      return faultOf(error);
    }
  }

  close(): void {
    this.store.close();
  }

  private run(request: ApiRequest, transaction: Transaction): ApiResponse {
    this.transaction = transaction;
    const gate = this.authenticator.authenticate(transaction, secretOf(request.headers.authorization));
    return this.apis[request.route].run(request, gate);
  }

  private failed(request: ApiRequest, error: unknown): Outcome {
    if (error instanceof Refusal) return { response: refusal(request.route, error.status, error.message) };
    const cause = isStackOverflow(error)
      ? new QueryError("stack overflow", "The request nests too deeply.")
      : error;
    const response = this.apis[request.route].answerError(cause, request, this.transaction);
    return response ? { response } : faultOf(error);
  }
}

/** V8 gives this error no code of its own. */
function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message === "Maximum call stack size exceeded";
}
