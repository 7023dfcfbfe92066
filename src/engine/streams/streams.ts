import type { Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { placeAfter } from "../../db/feed/place";
import type { Touched } from "../../db/feed/topics";
import { clockMicros } from "../../db/store";
import { type ApiRequest, type ApiResponse, closingEvent } from "../messages";
import { FairQueue } from "../sharing/fair-queue";
import type { Sender } from "../sharing/senders";
import { StreamQuota } from "../sharing/stream-quota";
import { type Transfer, TransitBudget } from "../sharing/transit-budget";
import { Audience } from "./audience";
import type { Position, Subscription } from "./protocol";

/** Few enough that a write which wakes every stream does not put them all ahead of other requests. */
const MAX_POLLS_IN_FLIGHT = 16;

/** A poll that takes longer stops counting as one of those, so that slow streams cannot stop the others. */
const SLOW_POLL_MS = 250;

/** For a reader to take its last event when the server stops. */
const FAREWELL_MS = 500;

const RETRY_MS = 1000;

const NO_BODY = new Uint8Array(0);

interface Stream {
  readonly request: ApiRequest;
  readonly subscription: Subscription;
  readonly sender: Sender;
  readonly sink: Writable;
  position: Position | undefined;
  /** Set when a poll has something to look for. No write up to `quietUntil` has anything more for the stream. */
  due: { readonly since: number; readonly quietUntil: number } | undefined;
  /** It is in line, or being polled, or its reader has yet to take what the last poll gave. */
  busy: boolean;
  heartbeat?: NodeJS.Timeout;
  isHeartbeatDue?: boolean;
  recheck?: NodeJS.Timeout;
}

/** The open streams. Each has at most one poll's events in memory, so a slow reader only falls behind. */
export class Streams {
  private readonly open = new Set<Stream>();
  private readonly audience = new Audience<Stream>();
  private readonly ready = new FairQueue<Stream>();
  private readonly quota = new StreamQuota();
  private readonly backlogs = new TransitBudget();
  private polling = 0;
  private nextRound: NodeJS.Immediate | undefined;
  private ended = false;

  /** @param run never rejects, and gives undefined while the store is away */
  constructor(
    private readonly run: (poll: ApiRequest) => Promise<ApiResponse | undefined>,
    private readonly onOpen: () => void,
  ) {}

  get count(): number {
    return this.open.size;
  }

  /** Returns the function that starts the stream. Until that is called, nothing is held for it. */
  prepare(
    { id, route, method, search, headers }: ApiRequest,
    subscription: Subscription,
    sender: Sender,
  ): (sink: Writable) => void {
    // Events have no place for an explanation.
    const kept = { ...headers, "x-rewild-explain": undefined };
    const request = { id, route, method, search, headers: kept, body: NO_BODY };
    return (sink) =>
      this.start({ request, subscription, sender, sink, position: undefined, due: undefined, busy: false });
  }

  /** Call it for each transaction that was committed, in the order of the commits. */
  announce(transaction: readonly Touched[]): void {
    this.audience.announce(transaction, (stream, ts) => this.wake(stream, ts));
  }

  /** For a write that may have been committed without anybody hearing what it touched. */
  wakeAll(): void {
    const now = clockMicros();
    for (const stream of this.open) this.wake(stream, now);
  }

  /** Ends every stream, and any that starts later. */
  endAll(): void {
    this.ended = true;
    for (const stream of this.open) this.dismiss(stream);
  }

  private start(stream: Stream): void {
    const { request, subscription, sink } = stream;
    if (this.ended) {
      this.dismiss(stream);
      return;
    }
    const whyNot = this.quota.take(stream.sender);
    if (whyNot) {
      sink.end(closingEvent(request.route, 429, whyNot).body);
    } else {
      this.open.add(stream);
      this.audience.add(stream, subscription.topics);
      sink.once("close", () => this.forget(stream));
      if (subscription.heartbeatMs)
        stream.heartbeat = setInterval(() => this.beat(stream), subscription.heartbeatMs).unref();
      // It may begin in the past, among writes that were announced before it listened.
      stream.due = { since: clockMicros(), quietUntil: 0 };
      this.offer(stream);
      this.onOpen();
    }
  }

  private beat(stream: Stream): void {
    stream.isHeartbeatDue = true;
    this.wake(stream, clockMicros());
  }

  private wake(stream: Stream, since: number): void {
    stream.due ??= { since, quietUntil: this.audience.announcedUntil(stream.subscription.database) };
    this.offer(stream);
  }

  private offer(stream: Stream): void {
    if (!stream.due || stream.busy || !this.open.has(stream)) return;
    stream.busy = true;
    this.ready.push(stream);
    this.scheduleRound();
  }

  /** Never at once: the write is answered first, and on a store in memory the listener gets its turn. */
  private scheduleRound(): void {
    if (this.ready.size === 0) return;
    this.nextRound ??= setImmediate(() => {
      this.nextRound = undefined;
      for (let stream; this.polling < MAX_POLLS_IN_FLIGHT && (stream = this.ready.shift());) {
        if (this.open.has(stream)) void this.poll(stream);
      }
    });
  }

  private async poll(stream: Stream): Promise<void> {
    const { request, subscription, sink, isHeartbeatDue: isHeartbeat = false } = stream;
    const { since, quietUntil } = stream.due as NonNullable<Stream["due"]>;
    const position =
      stream.position && stream.position.txn <= quietUntil ? placeAfter(quietUntil) : stream.position;
    stream.due = undefined;
    stream.isHeartbeatDue = false;
    const land = this.takeOff(stream);
    const response = await this.run({
      ...request,
      poll: { plan: subscription.plan, position, since, isHeartbeat },
    });
    land();
    if (!this.open.has(stream) || sink.writableEnded) return;
    if (!response) {
      stream.due = { since, quietUntil };
      await sleep(RETRY_MS, undefined, { ref: false });
    } else if (response.progress) {
      const { body, progress } = response;
      stream.position = progress.position;
      if (progress.more) stream.due = { since, quietUntil };
      clearTimeout(stream.recheck);
      if (progress.recheckMs !== undefined)
        stream.recheck = setTimeout(() => this.wake(stream, clockMicros()), progress.recheckMs).unref();
      if (body !== "") await this.deliver(stream, body);
    } else {
      sink.end(response.body);
      return;
    }
    stream.busy = false;
    this.offer(stream);
  }

  /** Counts a poll as in flight until the result is called, or it proves slow. */
  private takeOff({ sender }: Stream): () => void {
    const startedAt = performance.now();
    let timer: NodeJS.Timeout | undefined;
    const land = (): void => {
      if (!timer) return;
      clearTimeout(timer);
      timer = undefined;
      this.ready.charge(sender, performance.now() - startedAt);
      this.polling--;
      this.scheduleRound();
    };
    timer = setTimeout(land, SLOW_POLL_MS).unref();
    this.polling++;
    return land;
  }

  /** A reader that is cut off gets no last event, since it has yet to take what lies before that. */
  private async deliver({ sender, sink }: Stream, body: string): Promise<void> {
    const transfer: Transfer = { sender, abandon: () => sink.destroy() };
    this.backlogs.hold(transfer, Buffer.byteLength(body));
    await new Promise<void>((resolve) => {
      const done = (): void => {
        sink.off("close", done);
        resolve();
      };
      sink.on("close", done).write(body, done);
    });
    this.backlogs.release(transfer);
  }

  private dismiss(stream: Stream): void {
    const { request, sink } = stream;
    this.forget(stream);
    if (!sink.writableEnded) sink.end(closingEvent(request.route, 503, "The server is shutting down.").body);
    const timer = setTimeout(() => sink.destroy(), FAREWELL_MS).unref();
    sink.once("close", () => clearTimeout(timer));
  }

  private forget(stream: Stream): void {
    clearInterval(stream.heartbeat);
    clearTimeout(stream.recheck);
    if (this.open.delete(stream)) this.quota.leave(stream.sender);
    this.audience.remove(stream, stream.subscription.topics);
  }
}
