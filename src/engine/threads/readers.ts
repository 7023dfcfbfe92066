import { type Job, type Outcome, sizeOf } from "../executor";
import { FairQueue } from "../sharing/fair-queue";
import type { Sender } from "../sharing/senders";
import { claim, CLAIM_SLOTS, offer, type WorkerSettings } from "./protocol";
import { type Death, Thread } from "./thread";
import { blame, expire, type Waiting } from "./waiting";

interface Read extends Waiting {
  ticket: number;
}

interface Reader {
  readonly thread: Thread;
  /** Sent and not yet answered, oldest first. */
  sent: Read[];
  lastTicket: number;
  answeredSinceCheck: boolean;
  /** It is on a slow request, and gets no others until that ends. */
  stalled: boolean;
}

const STALL_CHECK_MS = 10;
/** Each sending copies the body, so nothing is sent behind a larger one only to be taken back. */
const SEND_AHEAD_BYTES = 256 * 1024;
const TICKETS = 2 ** 30;

/**
 * Spreads reads over worker threads. Each is sent several ahead, so that it never waits for the main thread; those
 * that end up behind a slow request are taken back and given to another.
 */
export class Readers {
  readonly threads: readonly Thread[];
  private readonly readers: readonly Reader[];
  private readonly waiting = new FairQueue<Read>();
  private stallCheck: NodeJS.Timeout | undefined;

  constructor(settings: WorkerSettings, count: number) {
    this.readers = Array.from({ length: count }, () => {
      const thread = new Thread(settings, {
        answered: (outcome) => this.answered(reader, outcome as Outcome),
        died: (death) => this.died(reader, death),
      });
      const reader: Reader = { thread, sent: [], lastTicket: 0, answeredSinceCheck: true, stalled: false };
      return reader;
    });
    this.threads = this.readers.map(({ thread }) => thread);
  }

  read(request: Job, sender: Sender): Promise<Outcome> {
    return new Promise((settle) => {
      this.waiting.push({ request, sender, settle, ticket: 0 });
      this.dispatch();
    });
  }

  enforceDeadlines(now: number): void {
    expire(this.waiting, now);
    for (const thread of this.threads) thread.endIfOverdue(now);
  }

  private dispatch(): void {
    for (let reader; this.waiting.size > 0 && (reader = this.leastBusy());) {
      const read = this.waiting.shift() as Read;
      read.ticket = reader.lastTicket = (reader.lastTicket % TICKETS) + 1;
      offer(reader.thread.claims, read.ticket);
      if (reader.sent.push(read) === 1) reader.answeredSinceCheck = true;
      if (read.request.isSlow || sizeOf(read.request) > SEND_AHEAD_BYTES) reader.stalled = true;
      reader.thread.send({ kind: "read", ticket: read.ticket, request: read.request });
      this.stallCheck ??= setTimeout(() => this.checkForStalls(), STALL_CHECK_MS).unref();
    }
  }

  private leastBusy(): Reader | undefined {
    let best: Reader | undefined;
    for (const reader of this.readers) {
      if (!reader.stalled && reader.sent.length < (best?.sent.length ?? CLAIM_SLOTS)) best = reader;
    }
    return best;
  }

  private answered(reader: Reader, outcome: Outcome): void {
    reader.answeredSinceCheck = true;
    reader.stalled = false;
    this.settle(reader.sent.shift() as Read, outcome);
    this.dispatch();
  }

  private settle(read: Read, outcome: Outcome): void {
    this.waiting.charge(read.sender, outcome.tookMs ?? 0);
    read.settle(outcome);
  }

  private died(reader: Reader, death: Death): void {
    this.takeBack(reader);
    for (const read of reader.sent.splice(0)) this.settle(read, blame(death));
    reader.stalled = false;
    this.dispatch();
  }

  private checkForStalls(): void {
    for (const reader of this.readers) {
      if (reader.sent.length > 0 && !reader.answeredSinceCheck) {
        this.takeBack(reader);
        reader.stalled = true;
      }
      reader.answeredSinceCheck = false;
    }
    const anyToWatch = this.readers.some(({ sent, stalled }) => sent.length > (stalled ? 1 : 0));
    if (anyToWatch) this.stallCheck?.refresh();
    else this.stallCheck = undefined;
    this.dispatch();
  }

  /** Takes back, newest first, the reads that the worker has not started. The oldest always stays. */
  private takeBack({ sent, thread }: Reader): void {
    const kept = sent.findLastIndex(
      ({ ticket }, position) => position === 0 || !claim(thread.claims, ticket),
    );
    this.waiting.putBack(sent.splice(kept + 1));
  }
}
