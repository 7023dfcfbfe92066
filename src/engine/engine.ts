import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import { IN_MEMORY, openSqlite } from "../db/sqlite/open";
import type { Executor, Outcome } from "./executor";
import { type ApiRequest, type ApiResponse, refusal } from "./messages";
import { startSweeper } from "./sweeper";
import { inThreadExecutor } from "./threads/in-thread";
import { startPool } from "./threads/pool";

export interface EngineOptions {
  /** The path of the SQLite file, whose folder exists, or `:memory:`. */
  readonly file: string;
  readonly rootSecret: string;
  readonly log: Logger;
}

/** Opens the store, migrating it if need be. Rejects, touching nothing, if the store is not one we can use. */
export async function openEngine({ file, rootSecret, log }: EngineOptions): Promise<Engine> {
  const sql = openSqlite(file);
  if (file === IN_MEMORY) return new Engine(inThreadExecutor(sql, rootSecret), log);
  sql.close();
  return new Engine(await startPool({ file, rootSecret }), log);
}

export class Engine {
  private readonly stopSweeper: () => Promise<void>;
  private pending = 0;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly executor: Executor,
    private readonly log: Logger,
  ) {
    this.stopSweeper = startSweeper(executor, log);
  }

  /** Never rejects: a fault of ours is logged and answered with status 500. */
  async handle(request: ApiRequest): Promise<ApiResponse> {
    if (this.onIdle) return refusal(request.route, 503, "The server is shutting down.");
    this.pending++;
    let outcome: Outcome = await this.executor.read(request);
    while ("writes" in outcome) outcome = await this.executor.write(request);
    this.settled();
    if ("response" in outcome) return outcome.response;
    const id = randomUUID();
    this.log.error({ id, route: request.route, fault: outcome.fault }, "a request failed");
    return refusal(request.route, 500, `Internal server error. The server's log has the cause under ${id}.`);
  }

  /** Finishes the requests it was given, then closes the store. */
  async close(): Promise<void> {
    await new Promise<void>((resolve) => {
      this.onIdle = resolve;
      if (this.pending === 0) resolve();
    });
    await this.stopSweeper();
    await this.executor.close();
  }

  private settled(): void {
    if (--this.pending === 0) this.onIdle?.();
  }
}
