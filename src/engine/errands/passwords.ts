import { availableParallelism } from "node:os";
import bcrypt from "bcrypt";

const COST = 10;

/** Each step of cost doubles the time, and an imported hash may have up to 31. */
const HIGHEST_USUAL_COST = 12;

/** A core is left for queries, and one of libuv's four threads for files and name look-ups. */
const AT_ONCE = Math.max(1, Math.min(availableParallelism() - 1, 3));
const MAX_WAITING = 256;

export class QueueFull extends Error {}

/** Runs bcrypt off the main thread. Costly hashes wait apart, so that they hold up only each other. */
export class PasswordQueue {
  private readonly usual = new Lane(AT_ONCE);
  private readonly costly = new Lane(1);

  hash(password: string): Promise<string> {
    return this.usual.run(() => bcrypt.hash(password, COST));
  }

  check(password: string, given: string): Promise<boolean> {
    // `$2y` is PHP's name for the same algorithm.
    const hash = given.replace(/^\$2y/, () => "$2b");
    const lane = bcrypt.getRounds(hash) > HIGHEST_USUAL_COST ? this.costly : this.usual;
    return lane.run(() => bcrypt.compare(password, hash));
  }
}

/** Does a few things at a time, in order of arrival. */
class Lane {
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(private readonly atOnce: number) {}

  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.running < this.atOnce) this.running++;
    else if (this.waiting.length < MAX_WAITING) await new Promise<void>((start) => this.waiting.push(start));
    else throw new QueueFull();
    try {
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }
}
