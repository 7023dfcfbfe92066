import type { Sender } from "./senders";

const MAX_OPEN_STREAMS = 10_000;
const MAX_UNTRUSTED_STREAMS = 9000;
const MAX_FOR_SENDER = { trusted: MAX_OPEN_STREAMS, key: 5000, user: 250 };

/** Counts the open streams, so that no caller takes all the places. */
export class StreamQuota {
  private all = 0;
  private untrusted = 0;
  private readonly bySender = new Map<string, number>();

  /** Returns why not, or else undefined, and then `leave` must follow. */
  take(sender: Sender): string | undefined {
    const { id, kind } = sender;
    if (this.all >= MAX_OPEN_STREAMS || (kind !== "trusted" && this.untrusted >= MAX_UNTRUSTED_STREAMS))
      return "Too many open streams.";
    if ((this.bySender.get(id) ?? 0) >= MAX_FOR_SENDER[kind])
      return `Too many open streams: this caller may have ${MAX_FOR_SENDER[kind]}.`;
    this.count(sender, 1);
    return undefined;
  }

  leave(sender: Sender): void {
    this.count(sender, -1);
  }

  private count({ id, kind }: Sender, change: number): void {
    this.all += change;
    if (kind !== "trusted") this.untrusted += change;
    const own = (this.bySender.get(id) ?? 0) + change;
    if (own === 0) this.bySender.delete(id);
    else this.bySender.set(id, own);
  }
}
