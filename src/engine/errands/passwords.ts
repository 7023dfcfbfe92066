import { availableParallelism } from "node:os";
import bcrypt from "bcrypt";

const COST = 10;

/** A core is left for queries, and one of libuv's four threads for files and name look-ups. */
const AT_ONCE = Math.max(1, Math.min(availableParallelism() - 1, 3));
const MAX_WAITING = 256;

export class QueueFull extends Error {}

/** Runs bcrypt off the main thread, a few at a time and in order of arrival. */
export class PasswordQueue {
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  hash(password: string): Promise<string> {
    return this.run(() => bcrypt.hash(password, COST));
  }

  check(password: string, hash: string): Promise<boolean> {
    // PHP's name for the same algorithm.
    return this.run(() =>
      bcrypt.compare(
        password,
        hash.replace(/^\$2y/, () => "$2b"),
      ),
    );
  }

  private async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.running < AT_ONCE) this.running++;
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
