import type { Sender } from "./senders";

/** Something whose bytes wait for the network. */
export interface Transfer {
  readonly sender: Sender;
  /** It must let go of its bytes. The budget has already forgotten it. */
  abandon(limitInMegabytes: number): void;
}

/** For the trusted senders together, and again for all the others. */
const GROUP_MEGABYTES = 256;
const UNTRUSTED_SENDER_MEGABYTES = 128;

/**
 * Bounds the memory that slow peers can tie up. When it runs out the oldest transfers are abandoned, since refusing
 * the newest would let anyone shut the others out by stalling.
 */
export class TransitBudget {
  private readonly trusted = new Share(GROUP_MEGABYTES);
  private readonly others = new Share(GROUP_MEGABYTES);
  private readonly bySender = new Map<string, Share>();

  /** Says how much the transfer now holds in all. That may abandon the transfer itself. */
  hold(transfer: Transfer, bytes: number): void {
    const { id, kind } = transfer.sender;
    if (kind !== "trusted" && !this.bySender.has(id))
      this.bySender.set(id, new Share(UNTRUSTED_SENDER_MEGABYTES));
    const shares = this.sharesOf(transfer);
    for (const share of shares) share.set(transfer, bytes);
    for (const share of shares) {
      for (let oldest; (oldest = share.surplus());) {
        this.release(oldest);
        oldest.abandon(share.megabytes);
      }
    }
  }

  /** Calling it again does no harm. */
  release(transfer: Transfer): void {
    const { id } = transfer.sender;
    for (const share of this.sharesOf(transfer)) share.delete(transfer);
    if (this.bySender.get(id)?.isEmpty) this.bySender.delete(id);
  }

  /** The sender's own comes first, so that one who takes too much pays for it alone. */
  private sharesOf({ sender: { id, kind } }: Transfer): Share[] {
    if (kind === "trusted") return [this.trusted];
    const own = this.bySender.get(id);
    return own ? [own, this.others] : [];
  }
}

class Share {
  /** Oldest first. */
  private readonly held = new Map<Transfer, number>();
  private total = 0;

  constructor(readonly megabytes: number) {}

  get isEmpty(): boolean {
    return this.held.size === 0;
  }

  set(transfer: Transfer, bytes: number): void {
    this.total += bytes - (this.held.get(transfer) ?? 0);
    this.held.set(transfer, bytes);
  }

  delete(transfer: Transfer): void {
    this.total -= this.held.get(transfer) ?? 0;
    this.held.delete(transfer);
  }

  /** The transfer that has to go, if any. One that is alone has limits of its own. */
  surplus(): Transfer | undefined {
    const isOver = this.total > this.megabytes * 1024 * 1024 && this.held.size > 1;
    return isOver ? this.held.keys().next().value : undefined;
  }
}
