import { type Job, type Outcome, sizeOf, type SweepOutcome } from "../executor";
import { FairQueue } from "../sharing/fair-queue";
import type { Sender } from "../sharing/senders";
import type { WorkerSettings } from "./protocol";
import { Thread, type ThreadListener } from "./thread";
import { blame, expire, type Waiting } from "./waiting";

const MAX_BATCH_WRITES = 256;
const MAX_BATCH_BYTES = 1024 * 1024;

/** After a slow write of this length, the next waits as long again. The pause grows with the square of the length. */
const EVEN_PAUSE_MS = 500;
const MAX_PAUSE_MS = 10_000;

/**
 * The one thread that writes. Writes that arrive while it commits wait, and share its next commit. Those that proved
 * slow run alone with pauses between them, in which other writes, and other nodes, have the lock.
 */
export class Writer {
  readonly thread: Thread;
  private readonly quick = new FairQueue<Waiting>();
  private readonly slow = new FairQueue<Waiting>();
  private pause: NodeJS.Timeout | undefined;
  private waitingSweep: ((outcome: SweepOutcome) => void) | undefined;
  /** Takes the end of the task that is under way. */
  private task: ThreadListener | undefined;

  constructor(settings: WorkerSettings) {
    const next = (): void => {
      this.task = undefined;
      this.dispatch();
    };
    this.thread = new Thread(settings, {
      answered: (answer) => {
        this.task?.answered(answer);
        next();
      },
      died: (death) => {
        this.task?.died(death);
        next();
      },
    });
  }

  write(request: Job, sender: Sender): Promise<Outcome> {
    return new Promise((settle) => {
      (request.isSlow ? this.slow : this.quick).push({ request, sender, settle });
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

  enforceDeadlines(now: number): void {
    expire(this.quick, now);
    expire(this.slow, now);
    this.thread.endIfOverdue(now);
  }

  private dispatch(): void {
    if (this.task) return;
    const { waitingSweep } = this;
    if (waitingSweep) {
      this.waitingSweep = undefined;
      this.task = {
        answered: (answer) => waitingSweep(answer as SweepOutcome),
        died: ({ fault }) => waitingSweep(fault),
      };
      this.thread.send({ kind: "sweep" });
    } else if (this.slow.size > 0 && !this.pause) {
      this.send([this.slow.shift() as Waiting], this.slow);
    } else if (this.quick.size > 0) {
      this.send(this.takeBatch(), this.quick);
    }
  }

  private takeBatch(): Waiting[] {
    const batch: Waiting[] = [];
    for (let bytes = 0; this.quick.size > 0 && bytes < MAX_BATCH_BYTES && batch.length < MAX_BATCH_WRITES;) {
      const write = this.quick.shift() as Waiting;
      bytes += sizeOf(write.request);
      batch.push(write);
    }
    return batch;
  }

  private send(batch: Waiting[], queue: FairQueue<Waiting>): void {
    const settle = (write: Waiting, outcome: Outcome): void => {
      const { tookMs = 0 } = outcome;
      queue.charge(write.sender, tookMs);
      if (queue === this.slow) this.pauseAfter(tookMs);
      write.settle(outcome);
    };
    this.task = {
      answered(answer) {
        const outcomes = answer as Outcome[];
        outcomes.forEach((outcome, position) => settle(batch[position] as Waiting, outcome));
        queue.putBack(batch.slice(outcomes.length));
      },
      died(death) {
        if (death.culprit) {
          const [culprit] = batch.splice(death.culprit.position, 1) as [Waiting];
          settle(culprit, blame(death));
          queue.putBack(batch);
        } else {
          // The commit may or may not have happened, so none of these may be run again.
          for (const write of batch) settle(write, { ...death.fault, trouble: "unknown outcome" });
        }
      },
    };
    this.thread.send({ kind: "write", requests: batch.map(({ request }) => request) });
  }

  private pauseAfter(tookMs: number): void {
    const resume = (): void => {
      this.pause = undefined;
      this.dispatch();
    };
    this.pause = setTimeout(resume, Math.min(tookMs ** 2 / EVEN_PAUSE_MS, MAX_PAUSE_MS)).unref();
  }
}
