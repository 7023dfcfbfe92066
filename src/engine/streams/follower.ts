import type { CommitLog } from "../../db/postgres/commit-log";
import type { Streams } from "./streams";

const POLL_MS = 50;
const RETRY_MS = 250;

/** Tells this node's streams what every node commits, its own writes included, so that they hear all in one order. */
export class Follower {
  private timer: NodeJS.Timeout | undefined;
  private lastRead: Promise<void> = Promise.resolve();
  private nextRead: Promise<void> | undefined;

  constructor(
    private readonly log: CommitLog,
    private readonly streams: Streams,
  ) {}

  /** Reads the log as soon as it can, and goes on doing so while any stream is open. Never rejects. */
  catchUp(): Promise<void> {
    return (this.nextRead ??= this.lastRead =
      this.lastRead.then(() => {
        this.nextRead = undefined;
        return this.read();
      }));
  }

  private async read(): Promise<void> {
    clearTimeout(this.timer);
    const news = await this.log.read().catch(() => undefined);
    if (news?.isComplete === false) this.streams.wakeAll();
    for (const transaction of news?.transactions ?? []) this.streams.announce(transaction);
    const pause = !news ? RETRY_MS : news.more ? 0 : POLL_MS;
    this.timer = setTimeout(() => {
      if (this.streams.count > 0) void this.catchUp();
      else this.log.losePlace();
    }, pause).unref();
  }
}
