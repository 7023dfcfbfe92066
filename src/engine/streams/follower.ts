import type { CommitLog } from "../../db/postgres/commit-log";
import type { Streams } from "./streams";

const POLL_MS = 50;
const RETRY_MS = 250;

/** Tells this node's streams what every node commits, its own writes included, so that they hear all in one order. */
export class Follower {
  private timer: NodeJS.Timeout | undefined;
  private reading: Promise<void> | undefined;
  private isWanted = false;

  constructor(
    private readonly log: CommitLog,
    private readonly streams: Streams,
  ) {}

  /** Reads the log now, and goes on doing so while any stream is open. */
  catchUp(): void {
    if (this.streams.count === 0) return;
    this.isWanted = true;
    clearTimeout(this.timer);
    this.reading ??= this.read().then((pause) => {
      this.reading = undefined;
      this.timer = setTimeout(() => this.catchUp(), pause).unref();
    });
  }

  /** Resolves to the time until the next read. */
  private async read(): Promise<number> {
    this.isWanted = false;
    const news = await this.log.read().catch(() => undefined);
    if (!news) return RETRY_MS;
    if (!news.isComplete) this.streams.wakeAll();
    for (const transaction of news.transactions) this.streams.announce(transaction);
    return news.more || (this.isWanted as boolean) ? 0 : POLL_MS;
  }
}
