import { Authenticator } from "../auth/authenticate";
import { restoredAt } from "../db/backup/restored";
import { type Connection, StorageError } from "../db/connection";
import type { Database } from "../db/database";
import { ROOT_DATABASE } from "../db/native";
import type { Store } from "../db/store";
import { sweep } from "../db/sweep";
import { runChecks } from "../udf/calls/checks";
import { runPredicate } from "../udf/calls/predicates";
import { Apis } from "./apis/table";
import { faultOf, type Job, type Outcome, type RunnerSettings, type SweepOutcome } from "./executor";
import { Run } from "./run";
import { storeOn } from "./store-on";
import type { Watch } from "./threads/watch";

/** Past this, a batch of writes commits what it has, so that those are answered. */
const BATCH_TIME_MS = 50;
/** Past this, the next read takes a new snapshot: an old one keeps the store from reclaiming space. */
const SNAPSHOT_TIME_MS = 20;

/** Runs requests on one connection, synchronously: each is one transaction. */
export class Runner {
  private readonly store: Store;
  private readonly authenticator: Authenticator;
  private readonly apis = new Apis();

  /** @param watch only on a worker thread */
  constructor(
    sql: Connection,
    { rootSecret, allowPrivateJwks }: RunnerSettings,
    private readonly watch?: Watch,
  ) {
    this.store = storeOn(sql);
    this.authenticator = new Authenticator(rootSecret, { runPredicate, runChecks, allowPrivateJwks });
  }

  read(job: Job): Outcome {
    const run = this.newRun(job, 0);
    try {
      return run.accounted({ response: this.store.read(run.inside) });
    } catch (error) {
      return run.accounted(run.failed(error));
    } finally {
      this.watch?.disarm();
    }
  }

  /**
   * Answers each read as soon as it is done. All must have arrived before the call, so that they can share snapshots.
   * @param next gives the next one, once the last has been answered
   */
  readAll(next: () => Job | undefined, answer: (outcome: Outcome) => void): void {
    for (let job; (job = next());) this.readOnOneSnapshot(job, next, answer);
  }

  private readOnOneSnapshot(
    first: Job,
    next: () => Job | undefined,
    answer: (outcome: Outcome) => void,
  ): void {
    const turn: { unanswered: Job | undefined } = { unanswered: first };
    const endsAt = performance.now() + SNAPSHOT_TIME_MS;
    try {
      this.store.onOneSnapshot(() => {
        while (turn.unanswered) {
          const outcome = this.read(turn.unanswered);
          turn.unanswered = undefined;
          answer(outcome);
          if (!("fault" in outcome) && performance.now() < endsAt) turn.unanswered = next();
        }
      });
    } catch (error) {
      if (turn.unanswered) answer(faultOf(error));
      // If an answer was not sent, the next would be taken for it. The store's failure has had its answer.
      else if (!(error instanceof StorageError)) throw error;
    }
  }

  /** Runs the first few requests, at least one, under one commit, and returns their outcomes. */
  write(jobs: readonly Job[]): Outcome[] {
    const outcomes: Outcome[] = [];
    const startedAt = performance.now();
    let begun = 0;
    try {
      this.store.write((transact) => {
        for (const job of jobs) {
          const run = this.newRun(job, begun++);
          try {
            outcomes.push(run.accounted({ response: transact(run.inside), touched: run.touched() }));
          } catch (error) {
            if (error instanceof StorageError) throw error;
            outcomes.push(run.accounted(run.failed(error)));
          } finally {
            this.watch?.disarm();
          }
          if (performance.now() - startedAt > BATCH_TIME_MS) break;
        }
      });
      return outcomes;
    } catch (error) {
      return jobs.slice(0, begun || jobs.length).map(() => faultOf(error));
    }
  }

  sweep(): SweepOutcome {
    try {
      const more = sweep(this.store);
      return {
        more,
        restoredAt: this.store.read((each) => restoredAt(each.database(ROOT_DATABASE) as Database)),
      };
    } catch (error) {
      return faultOf(error);
    }
  }

  close(): void {
    this.store.close();
  }

  private newRun(job: Job, position: number): Run {
    const { watch } = this;
    return new Run(job, this.apis.of(job.route), this.authenticator, watch && { watch, position });
  }
}
