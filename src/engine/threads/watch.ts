const [DEADLINE, POSITION, LIMIT] = [0, 1, 2];
const SLOTS = 3;

const IDLE = 0n;
const CONDEMNED = -1n;

/** For a request to notice by itself that its time is up, which spares the thread and what it has compiled. */
const GRACE_MS = 2000;

/** The request that a worker was running when it ended. */
export interface Culprit {
  /** Among the requests of its task. */
  readonly position: number;
  /** The limit that it had overstayed, if it was ended for that. */
  readonly overstayedMs: number | undefined;
}

/**
 * Shared memory in which a worker says which request it runs, and until when. A worker commits only while it runs
 * none, so one that ended with a culprit has committed nothing of its task.
 */
export class Watch {
  private deadline = IDLE;

  constructor(readonly slots = new BigInt64Array(new SharedArrayBuffer(SLOTS * 8))) {}

  /** For the worker. It may be called again for the same request. */
  arm(position: number, limitMs: number, endsAt: number): void {
    this.slots[POSITION] = BigInt(position);
    this.slots[LIMIT] = BigInt(Math.ceil(limitMs));
    this.move(BigInt(Math.ceil(endsAt + GRACE_MS)));
  }

  /** For the worker. */
  disarm(): void {
    this.move(IDLE);
  }

  /** For the main thread. If it returns true, the worker will never get past its request, and must be ended. */
  condemnIfOverdue(now: number): boolean {
    const deadline = Atomics.load(this.slots, DEADLINE);
    if (deadline <= IDLE || deadline > now) return false;
    return Atomics.compareExchange(this.slots, DEADLINE, deadline, CONDEMNED) === deadline;
  }

  /** For the main thread, once the worker has ended. */
  culprit(): Culprit | undefined {
    const deadline = Atomics.load(this.slots, DEADLINE);
    if (deadline === IDLE) return undefined;
    return {
      position: Number(this.slots[POSITION]),
      overstayedMs: deadline === CONDEMNED ? Number(this.slots[LIMIT]) : undefined,
    };
  }

  private move(deadline: bigint): void {
    if (Atomics.compareExchange(this.slots, DEADLINE, this.deadline, deadline) === CONDEMNED)
      Atomics.wait(this.slots, DEADLINE, CONDEMNED);
    this.deadline = deadline;
  }
}
