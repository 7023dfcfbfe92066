import type { Trouble } from "../connection";
import type { PostgresAddress } from "./address";
import { Primary, SILENCE_LIMIT_MS, sqlStateOf } from "./client";
import { Pipeline, PipelineError } from "./pipeline";
import type { Batch, Failure, Rows } from "./protocol";

const ROLL_BACK = { statements: [{ text: "ROLLBACK", values: [] }], wanted: 0 };
const QUIET_MS = SILENCE_LIMIT_MS / 4;
/** While PostgreSQL is away, requests fail at once for this long after each attempt to reach it. */
const RETRY_PAUSE_MS = 100;

/** SQLSTATEs: lost connections, conflicts, lack of resources, shutdowns, a busy lock, a demoted or impatient host. */
const PASSING = /^(08|40|53|57|55P03|25006|25P0[34])/;
const DISK_FULL = "53100";

interface Link {
  readonly primary: Primary;
  readonly pipeline: Pipeline;
  isLost: boolean;
}

/** One connection, made anew whenever a transaction begins without one. It never repeats a commit. */
export class Session {
  private link: Link | undefined;
  private refusal: { readonly error: unknown; readonly until: number } | undefined;
  private previous: Promise<unknown> = Promise.resolve();
  /** Set while a transaction is open and waits for the engine. */
  private quietSince: number | undefined;

  constructor(private readonly address: PostgresAddress) {}

  /** Never rejects. */
  run(batch: Batch): Promise<Rows[] | Failure> {
    return this.inTurn(async () => {
      try {
        const rows = await (batch.begins ? this.begin(batch) : this.send(batch));
        if (!batch.commits) this.quietSince = performance.now();
        return rows;
      } catch (error) {
        return { message: `PostgreSQL: ${(error as Error).message}`, trouble: troubleOf(error, batch) };
      }
    });
  }

  rollBack(): void {
    void this.inTurn(() => this.send(ROLL_BACK).catch(() => undefined));
  }

  /** Tells PostgreSQL that a transaction whose engine is busy computing has not been abandoned. */
  keepAlive(): void {
    if (this.quietSince === undefined || performance.now() - this.quietSince < QUIET_MS) return;
    void this.run({ statements: [], wanted: 0, begins: false, commits: false });
  }

  close(): void {
    void this.inTurn(() => Promise.resolve(this.link?.primary.drop()));
  }

  private inTurn<T>(step: () => Promise<T>): Promise<T> {
    this.quietSince = undefined;
    const result = this.previous.then(() => {
      this.quietSince = undefined;
      return step();
    });
    this.previous = result;
    return result;
  }

  private async begin(batch: Batch): Promise<Rows[]> {
    if (this.link?.isLost === false) {
      try {
        return await this.send(batch);
      } catch (error) {
        // It may have died unnoticed while it was idle. Nothing has been written yet.
        if (!isDisconnection(error)) throw error;
      }
    }
    await this.connect();
    return this.send(batch);
  }

  private async connect(): Promise<void> {
    const startedAt = performance.now();
    if (this.refusal && startedAt < this.refusal.until) throw this.refusal.error;
    try {
      const primary = await Primary.connect(this.address);
      const link = { primary, pipeline: new Pipeline(primary.client), isLost: false };
      primary.client.on("error", () => (link.isLost = true));
      this.link = link;
    } catch (error) {
      // As long again as the attempt took, so that the requests which queued behind it do not each wait in turn.
      const now = performance.now();
      this.refusal = { error, until: now + Math.max(RETRY_PAUSE_MS, now - startedAt) };
      throw error;
    }
  }

  private async send({ statements, wanted }: Pick<Batch, "statements" | "wanted">): Promise<Rows[]> {
    const { link } = this;
    if (!link || link.isLost) throw new Error("The connection was lost.");
    try {
      return await link.primary.watch(link.pipeline.send(statements, wanted));
    } catch (error) {
      link.isLost = true;
      link.primary.drop();
      throw error;
    }
  }
}

function isDisconnection(error: unknown): boolean {
  const state = sqlStateOf((error as PipelineError).cause);
  return state === undefined || /^(08|57P)/.test(state);
}

function troubleOf(error: unknown, { statements, commits }: Batch): Trouble | undefined {
  if (!(error instanceof PipelineError)) return "unavailable";
  const state = sqlStateOf(error.cause);
  const stoppedBeforeCommit = state !== undefined && error.completed < statements.length - 1;
  if (commits && !stoppedBeforeCommit) return "unknown outcome";
  if (state === DISK_FULL) return "disk full";
  return state === undefined || PASSING.test(state) ? "unavailable" : undefined;
}
