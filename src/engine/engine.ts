import { randomUUID } from "node:crypto";
import type { Writable } from "node:stream";
import type { Logger } from "pino";
import { IN_MEMORY, openSqlite } from "../db/sqlite/open";
import { ErrandRunner } from "./errands/errand-runner";
import { QueueFull } from "./errands/passwords";
import { type Executor, type Fault, faultOf, type Job, type Outcome, type RunnerSettings } from "./executor";
import { type ApiRequest, type ApiResponse, refusalOf } from "./messages";
import { Streams } from "./streams/streams";
import { startSweeper } from "./sweeper";
import { inThreadExecutor } from "./threads/in-thread";
import { startPool } from "./threads/pool";

export interface EngineOptions extends RunnerSettings {
  /** The path of the SQLite file, whose folder exists, or `:memory:`. */
  readonly file: string;
  readonly readers: number | undefined;
  readonly log: Logger;
}

/** Opens the store, migrating it if need be. Rejects, touching nothing, if the store is not one we can use. */
export async function openEngine({ file, readers, log, ...settings }: EngineOptions): Promise<Engine> {
  const sql = openSqlite(file);
  const errands = new ErrandRunner(settings.allowPrivateJwks, log);
  if (file === IN_MEMORY || readers === 0) return new Engine(inThreadExecutor(sql, settings), errands, log);
  sql.close();
  return new Engine(await startPool({ file, ...settings }, readers), errands, log);
}

export interface Reply extends ApiResponse {
  /** For a response that stays open. Once its head is sent, this takes over: it writes the body and ends it. */
  readonly stream?: (sink: Writable) => void;
}

/** A login takes three. One whose passwords differ on every run would never end. */
const MAX_RUNS = 32;

export class Engine {
  private readonly stopSweeper: () => Promise<void>;
  private readonly streams = new Streams((poll) => this.handle(poll));
  private pending = 0;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly executor: Executor,
    private readonly errands: ErrandRunner,
    private readonly log: Logger,
  ) {
    this.stopSweeper = startSweeper(executor, log);
  }

  /** Never rejects: a fault of ours is logged and answered with status 500. */
  async handle(request: ApiRequest): Promise<Reply> {
    const { route } = request;
    if (this.onIdle) return refusalOf(request, 503, "The server is shutting down.");
    this.pending++;
    const outcome = await this.run(request).catch(faultOf);
    this.settled();
    if ("response" in outcome) {
      const { response } = outcome;
      const { subscription } = response;
      return subscription ? { ...response, stream: this.streams.prepare(request, subscription) } : response;
    }
    const id = request.id ?? randomUUID();
    this.log.error({ id, route, fault: outcome.fault }, "a request failed");
    return refusalOf(request, 500, `Internal server error. The server's log has the cause under ${id}.`);
  }

  /** Every request starts as a read, and runs until one of its runs had all that it needed. */
  private async run(request: ApiRequest): Promise<{ response: ApiResponse } | Fault> {
    const refuse = (status: number, message: string): { response: ApiResponse } => ({
      response: refusalOf(request, status, message),
    });
    let job: Job = request;
    let outcome = await this.executor.read(job);
    for (let runs = 1; "again" in outcome; runs++) {
      if (runs === MAX_RUNS)
        return refuse(400, "The request has too many passwords that depend on each other or on the time.");
      const { writes, errands, ids } = outcome.again;
      try {
        if (errands.length > 0) {
          const finished = await this.errands.runAll(errands);
          job = { ...request, earlier: { errands: [...(job.earlier?.errands ?? []), ...finished], ids } };
        }
      } catch (error) {
        if (error instanceof QueueFull)
          return refuse(429, "Too many passwords are waiting to be checked. Try again shortly.");
        throw error;
      }
      outcome = await (writes ? this.write(job) : this.executor.read(job));
    }
    return outcome;
  }

  private async write(job: Job): Promise<Outcome> {
    const outcome = await this.executor.write(job);
    if ("fault" in outcome) this.streams.wakeAll();
    else if ("response" in outcome && outcome.touched) this.streams.announce(outcome.touched);
    return outcome;
  }

  /** Whether requests can be served just now. Never rejects. */
  isReady(): Promise<boolean> {
    return Promise.resolve(!this.onIdle);
  }

  get load(): { readonly requests: number; readonly streams: number } {
    return { requests: this.pending, streams: this.streams.count };
  }

  /** The first step of stopping, since a listener would wait for streams for ever. */
  endStreams(): void {
    this.streams.endAll();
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
