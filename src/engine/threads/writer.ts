import type { Fault, Job, Outcome, SweepOutcome } from "../executor";
import type { WorkerSettings } from "./protocol";
import { Thread } from "./thread";

interface Write {
  readonly request: Job;
  readonly settle: (outcome: Outcome) => void;
}

const MAX_BATCH_WRITES = 256;
const MAX_BATCH_BYTES = 1024 * 1024;

/** The one thread that writes. Writes that arrive while it commits wait, and share its next commit. */
export class Writer {
  readonly thread: Thread;
  private readonly waiting: Write[] = [];
  private waitingSweep: ((outcome: SweepOutcome) => void) | undefined;
  /** Takes the answer to the task that is under way. */
  private onAnswer: ((answer: unknown) => void) | undefined;

  constructor(settings: WorkerSettings) {
    const finish = (answer: unknown): void => {
      this.onAnswer?.(answer);
      this.onAnswer = undefined;
      this.dispatch();
    };
    this.thread = new Thread(settings, { answered: finish, died: finish });
  }

  write(request: Job): Promise<Outcome> {
    return new Promise((settle) => {
      this.waiting.push({ request, settle });
      this.dispatch();
    });
  }

  /** One at a time. It goes ahead of waiting writes, so that constant writing cannot put it off for ever. */
  sweep(): Promise<SweepOutcome> {
    return new Promise((settle) => {
      this.waitingSweep = settle;
      this.dispatch();
    });
  }

  private dispatch(): void {
    if (this.onAnswer) return;
    const { waitingSweep } = this;
    if (waitingSweep) {
      this.waitingSweep = undefined;
      this.onAnswer = (answer) => waitingSweep(answer as SweepOutcome);
      this.thread.send({ kind: "sweep" });
    } else if (this.waiting.length > 0) {
      const batch = this.takeBatch();
      this.onAnswer = (answer) => this.settle(batch, answer as Outcome[] | Fault);
      this.thread.send({ kind: "write", requests: batch.map(({ request }) => request) });
    }
  }

  private takeBatch(): Write[] {
    let bytes = 0;
    const last = this.waiting.findIndex(
      ({ request }, position) =>
        (bytes += request.body.length) >= MAX_BATCH_BYTES || position + 1 >= MAX_BATCH_WRITES,
    );
    return this.waiting.splice(0, last < 0 ? this.waiting.length : last + 1);
  }

  private settle(batch: Write[], answer: Outcome[] | Fault): void {
    // If the thread died, its commit may or may not have happened, so none of these may be run again.
    const outcomes = Array.isArray(answer) ? answer : batch.map(() => answer);
    outcomes.forEach((outcome, position) => batch[position]?.settle(outcome));
    this.waiting.unshift(...batch.slice(outcomes.length));
  }
}
