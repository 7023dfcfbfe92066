import type { Sender } from "./senders";

const MEGABYTE = 1024 * 1024;

interface Load {
  requests: number;
  bytes: number;
}

/** For the trusted senders together, and again for all the others. */
const MOST_FOR_GROUP: Load = { requests: 8192, bytes: 512 * MEGABYTE };
const MOST_FOR_UNTRUSTED_SENDER: Load = { requests: 2048, bytes: 128 * MEGABYTE };

/** When a group is full, this many more are let in, if each is small and its sender's only one. */
const SPARE_REQUESTS = 2048;
const SMALL_BYTES = 16 * 1024;

/** Bounds the requests that have been received and not yet answered, whatever they wait for. */
export class Admission {
  private readonly trusted: Load = { requests: 0, bytes: 0 };
  private readonly others: Load = { requests: 0, bytes: 0 };
  private readonly bySender = new Map<string, Load>();

  /** Returns why not, or else undefined, and then `leave` must follow. */
  enter(sender: Sender, bytes: number): string | undefined {
    const group = this.groupOf(sender);
    const own = this.bySender.get(sender.id);
    if (own && sender.kind !== "trusted" && !fits(own, bytes, MOST_FOR_UNTRUSTED_SENDER))
      return `This caller has ${describe(MOST_FOR_UNTRUSTED_SENDER)} waiting. Try again shortly.`;
    if (!fits(group, bytes, MOST_FOR_GROUP)) {
      const isSpare =
        !own && bytes <= SMALL_BYTES && group.requests < MOST_FOR_GROUP.requests + SPARE_REQUESTS;
      if (!isSpare) return `The server has ${describe(MOST_FOR_GROUP)} waiting. Try again shortly.`;
    }
    add(group, 1, bytes);
    if (own) add(own, 1, bytes);
    else this.bySender.set(sender.id, { requests: 1, bytes });
    return undefined;
  }

  leave(sender: Sender, bytes: number): void {
    const own = this.bySender.get(sender.id) as Load;
    add(this.groupOf(sender), -1, -bytes);
    add(own, -1, -bytes);
    if (own.requests === 0) this.bySender.delete(sender.id);
  }

  private groupOf({ kind }: Sender): Load {
    return kind === "trusted" ? this.trusted : this.others;
  }
}

function fits(load: Load, bytes: number, most: Load): boolean {
  return load.requests < most.requests && load.bytes + bytes <= most.bytes;
}

function add(load: Load, requests: number, bytes: number): void {
  load.requests += requests;
  load.bytes += bytes;
}

function describe({ requests, bytes }: Load): string {
  return `reached the limit of ${requests} requests or ${bytes / MEGABYTE} MB`;
}
