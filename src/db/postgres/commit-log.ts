import type { Touched } from "../feed/topics";
import type { PostgresAddress } from "./address";
import { Primary } from "./client";

const COMMITS_PER_READ = 256;

/** The transactions of some commits, in their order. */
export interface News {
  readonly transactions: readonly (readonly Touched[])[];
  /** False if there may have been others before them, which touched anything. */
  readonly isComplete: boolean;
  readonly more: boolean;
}

/**
 * Reads what every node commits, on a connection of its own that no request can hold up. It polls a table, since the
 * distributed engines have no LISTEN.
 */
export class CommitLog {
  private connecting: Promise<Primary> | undefined;
  private lastSeen: bigint | undefined;
  private previous: Promise<unknown> = Promise.resolve();
  private isClosed = false;
  private probe: Promise<boolean> | undefined;

  constructor(private readonly address: PostgresAddress) {}

  /** What was committed since the last call, one call at a time. Rejects while PostgreSQL is away. */
  async read(): Promise<News> {
    const { lastSeen } = this;
    if (lastSeen === undefined) return this.skipToEnd();
    const rows = await this.query<[string, string | null]>(
      `SELECT number, touched FROM commits WHERE number > $1 ORDER BY number LIMIT ${COMMITS_PER_READ}`,
      [String(lastSeen)],
    );
    const isListed = rows.every(
      ([number, touched], n) => touched && BigInt(number) === lastSeen + BigInt(n + 1),
    );
    if (!isListed || this.lastSeen !== lastSeen) return this.skipToEnd();
    this.lastSeen = lastSeen + BigInt(rows.length);
    return {
      transactions: rows.flatMap(([, touched]) => JSON.parse(touched as string) as Touched[][]),
      isComplete: true,
      more: rows.length === COMMITS_PER_READ,
    };
  }

  /** For a reader who pauses, and will not care what happened meanwhile. */
  losePlace(): void {
    this.lastSeen = undefined;
  }

  /** Callers that ask at the same time share one query. */
  isReachable(): Promise<boolean> {
    return (this.probe ??= this.query("SELECT format FROM store", [])
      .then(
        () => true,
        () => false,
      )
      .finally(() => (this.probe = undefined)));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.previous;
    (await this.connecting)?.drop();
  }

  private async skipToEnd(): Promise<News> {
    const [[last]] = (await this.query("SELECT last_commit FROM store", [])) as [[string]];
    this.lastSeen = BigInt(last);
    return { transactions: [], isComplete: false, more: false };
  }

  private query<Row extends unknown[]>(text: string, values: string[]): Promise<Row[]> {
    const rows = this.previous.then(async () => {
      if (this.isClosed) throw new Error("The log is closed.");
      let primary: Primary | undefined;
      try {
        primary = await (this.connecting ??= this.connect());
        return (await primary.watch(primary.client.query<Row>({ text, values, rowMode: "array" }))).rows;
      } catch (error) {
        primary?.drop();
        this.forget();
        throw error;
      }
    });
    this.previous = rows.catch(() => undefined);
    return rows;
  }

  private async connect(): Promise<Primary> {
    const primary = await Primary.connect(this.address);
    const { connecting } = this;
    primary.client.on("error", () => connecting === this.connecting && this.forget());
    return primary;
  }

  /** The next connection may be to another host, whose commits are numbered otherwise. */
  private forget(): void {
    this.connecting = undefined;
    this.losePlace();
  }
}
