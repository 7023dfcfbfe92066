import { availableParallelism } from "node:os";
import bcrypt from "bcrypt";
import { FairQueue } from "../sharing/fair-queue";
import type { Sender } from "../sharing/senders";

const COST = 10;

/** Each step of cost doubles the time, and an imported hash may have up to 31. */
const HIGHEST_USUAL_COST = 12;

/** A core is left for queries, and one of libuv's four threads for files and name look-ups. */
const AT_ONCE = Math.max(1, Math.min(availableParallelism() - 1, 3));
const MAX_WAITING_FOR_SENDER = 256;

/** Past this, only a trusted sender, or one with nothing waiting, may join. */
const MAX_WAITING = 1024;

export class QueueFull extends Error {}

/** Runs bcrypt off the main thread. Costly hashes wait apart, so that they hold up only each other. */
export class PasswordQueue {
  private readonly usual = new Lane(AT_ONCE);
  private readonly costly = new Lane(1);

  hash(password: string, sender: Sender): Promise<string> {
    return this.usual.run(sender, () => bcrypt.hash(password, COST));
  }

  check(password: string, given: string, sender: Sender): Promise<boolean> {
    // `$2y` is PHP's name for the same algorithm.
    const hash = given.replace(/^\$2y/, () => "$2b");
    const lane = bcrypt.getRounds(hash) > HIGHEST_USUAL_COST ? this.costly : this.usual;
    return lane.run(sender, () => bcrypt.compare(password, hash));
  }
}

/** Does a few things at a time, for each sender in turn. */
class Lane {
  private running = 0;
  private readonly waiting = new FairQueue<{ readonly sender: Sender; readonly start: () => void }>();

  constructor(private readonly atOnce: number) {}

  async run<T>(sender: Sender, work: () => Promise<T>): Promise<T> {
    if (this.running < this.atOnce) this.running++;
    else if (this.hasRoomFor(sender))
      await new Promise<void>((start) => this.waiting.push({ sender, start }));
    else throw new QueueFull();
    const startedAt = performance.now();
    try {
      return await work();
    } finally {
      this.waiting.charge(sender, performance.now() - startedAt);
      const next = this.waiting.shift();
      if (next) next.start();
      else this.running--;
    }
  }

  private hasRoomFor(sender: Sender): boolean {
    const own = this.waiting.sizeOf(sender);
    if (own >= MAX_WAITING_FOR_SENDER) return false;
    return this.waiting.size < MAX_WAITING || own === 0 || sender.kind === "trusted";
  }
}
