import { LRUCache } from "lru-cache";
import type { Sender } from "./senders";

interface Account<Item> {
  items: Item[];
  /** The milliseconds that it has been charged, on the scale of the queue's `now`. */
  clock: number;
  /** Its clock when it joined the line. */
  place: number;
}

const REMEMBERED_SENDERS = 20_000;

/** What being served costs by itself, so that senders take turns before any time has been measured. */
const TURN_MS = 0.01;

/** However many others wait, a trusted sender goes first for this long, and its time counts for a tenth. */
const TRUSTED_HEAD_START_MS = 100;
const TRUSTED_RATE = 0.1;

/** Serves next the sender who has used the least time, and each sender's items in order. */
export class FairQueue<Item extends { readonly sender: Sender }> {
  private readonly accounts = new LRUCache<string, Account<Item>>({
    maxSize: REMEMBERED_SENDERS,
    sizeCalculation: () => 1,
  });
  /** Those that have items, by place. */
  private line: Account<Item>[] = [];
  /** The latest clock that was served. Nobody starts far behind it, so idling saves no time up. */
  private now = 0;
  private count = 0;

  get size(): number {
    return this.count;
  }

  sizeOf({ id }: Sender): number {
    return this.accounts.get(id)?.items.length ?? 0;
  }

  push(item: Item): void {
    this.admit(item.sender).push(item);
  }

  /** Returns items that were taken and not started, oldest first. */
  putBack(items: readonly Item[]): void {
    for (const item of items.toReversed()) this.admit(item.sender).unshift(item);
  }

  shift(): Item | undefined {
    for (let account; (account = this.line.shift());) {
      if (account.place < account.clock) {
        // It was charged while it stood in line.
        this.enter(account);
        continue;
      }
      this.now = Math.max(this.now, account.clock);
      account.clock += TURN_MS;
      const item = account.items.shift();
      if (account.items.length > 0) this.enter(account);
      this.count--;
      return item;
    }
    return undefined;
  }

  charge({ id, kind }: Sender, milliseconds: number): void {
    const account = this.accounts.peek(id);
    if (account) account.clock += kind === "trusted" ? milliseconds * TRUSTED_RATE : milliseconds;
  }

  /** Takes out and returns the items that pass the test. */
  remove(test: (item: Item) => boolean): Item[] {
    const removed: Item[] = [];
    for (const account of this.line) {
      const kept: Item[] = [];
      for (const item of account.items) (test(item) ? removed : kept).push(item);
      account.items = kept;
    }
    this.line = this.line.filter(({ items }) => items.length > 0);
    this.count -= removed.length;
    return removed;
  }

  /** The list to which one item of the sender's must now be added. */
  private admit({ id, kind }: Sender): Item[] {
    let account = this.accounts.get(id);
    if (!account) this.accounts.set(id, (account = { items: [], clock: -Infinity, place: 0 }));
    if (account.items.length === 0) {
      account.clock = Math.max(account.clock, this.now - (kind === "trusted" ? TRUSTED_HEAD_START_MS : 0));
      this.enter(account);
    }
    this.count++;
    return account.items;
  }

  private enter(account: Account<Item>): void {
    const { line } = this;
    account.place = account.clock;
    let [low, high] = [0, line.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((line[middle] as Account<Item>).place <= account.place) low = middle + 1;
      else high = middle;
    }
    if (low === line.length) line.push(account);
    else line.splice(low, 0, account);
  }
}
