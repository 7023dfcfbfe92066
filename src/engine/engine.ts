import type { Writable } from "node:stream";
import type { Logger } from "pino";
import type { Connection } from "../db/connection";
import { isInMemory, type StoreLocation } from "../db/location";
import type { CommitLog } from "../db/postgres/commit-log";
import { ErrandRunner } from "./errands/errand-runner";
import { QueueFull } from "./errands/passwords";
import {
  type Again,
  type Executor,
  type Fault,
  faultOf,
  type Job,
  type Outcome,
  type RunnerSettings,
  sizeOf,
} from "./executor";
import { Failures } from "./failures";
import { type ApiRequest, type ApiResponse, refusalOf } from "./messages";
import { looksLikeMutation } from "./mutation-hint";
import { Admission } from "./sharing/admission";
import { type Sender, Senders } from "./sharing/senders";
import { Follower } from "./streams/follower";
import { Streams } from "./streams/streams";
import { startSweeper } from "./sweeper";
import { startPool } from "./threads/pool";
import { steadyMs } from "./time-limit";

export interface EngineOptions extends RunnerSettings {
  readonly location: StoreLocation;
  readonly readers: number | undefined;
  readonly log: Logger;
}

/** @param sql open on the store at `location`. The engine takes it over. */
export async function startEngine(
  sql: Connection,
  { location, readers, log, ...settings }: EngineOptions,
): Promise<Engine> {
  const errands = new ErrandRunner(settings.allowPrivateJwks, log);
  // The PostgreSQL client and the languages are loaded only where they run, since they take half the time of a start.
  const commits =
    location.engine === "postgres"
      ? new (await import("../db/postgres/commit-log.js")).CommitLog(location.address)
      : undefined;
  if (isInMemory(location) || readers === 0) {
    const { inThreadExecutor } = await import("./threads/in-thread.js");
    return new Engine(inThreadExecutor(sql, settings), errands, commits, log);
  }
  sql.close();
  return new Engine(await startPool({ location, ...settings }, readers), errands, commits, log);
}

export interface Reply extends ApiResponse {
  /** For a response that stays open. Once its head is sent, this takes over: it writes the body and ends it. */
  readonly stream?: (sink: Writable) => void;
}

/** A login takes three. One whose passwords differ on every run would never end. */
const MAX_RUNS = 32;

export class Engine {
  private readonly stopSweeper: () => Promise<void>;
  private readonly streams = new Streams(
    (poll) => this.poll(poll),
    () => void this.follower?.catchUp(),
  );
  private readonly follower: Follower | undefined;
  private readonly failures: Failures;
  private readonly senders = new Senders();
  private readonly admission = new Admission();
  private pending = 0;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly executor: Executor,
    private readonly errands: ErrandRunner,
    /** Only where other nodes write to the store too. */
    private readonly commits: CommitLog | undefined,
    log: Logger,
  ) {
    this.follower = commits && new Follower(commits, this.streams);
    this.failures = new Failures(log);
    this.stopSweeper = startSweeper(executor, log, () => this.streams.wakeAll());
  }

  /** Never rejects: a fault of ours is logged and answered with status 500. */
  async handle(request: ApiRequest): Promise<Reply> {
    const outcome = await this.attempt(request);
    if ("fault" in outcome) return this.failures.answer(request, outcome);
    const { response } = outcome;
    const { subscription } = response;
    if (!subscription) return response;
    // So that it is not woken for what happened before it began.
    await this.follower?.catchUp();
    const sender = this.senders.of(request.headers.authorization);
    return { ...response, stream: this.streams.prepare(request, subscription, sender) };
  }

  /** A stream outlasts the time for which the store is away. */
  private async poll(request: ApiRequest): Promise<ApiResponse | undefined> {
    const outcome = await this.attempt(request);
    if ("response" in outcome) return outcome.response;
    return outcome.trouble === "unavailable" || outcome.trouble === "unknown outcome"
      ? undefined
      : this.failures.answer(request, outcome);
  }

  private async attempt(request: ApiRequest): Promise<{ response: ApiResponse } | Fault> {
    if (this.onIdle) return { response: refusalOf(request, 503, "The server is shutting down.") };
    this.pending++;
    const outcome = await this.admit(request).catch(faultOf);
    this.settled();
    return outcome;
  }

  /** Whom a request with this header counts against, as far as is known before it runs. */
  senderOf(authorization: string | undefined): Sender {
    return this.senders.of(authorization);
  }

  private async admit(request: ApiRequest): Promise<{ response: ApiResponse } | Fault> {
    const sender = this.senders.of(request.headers.authorization);
    // Streams bound their own polls, and a busy server must only delay them.
    if (request.poll) return this.run(request, sender);
    const bytes = sizeOf(request);
    const whyNot = this.admission.enter(sender, bytes);
    if (whyNot) return { response: refusalOf(request, 429, whyNot) };
    try {
      return await this.run({ countsFrom: steadyMs(), ...request }, sender);
    } finally {
      this.admission.leave(sender, bytes);
    }
  }

  /**
   * A request runs until one of its runs had all that it needed. It starts as a read, so that a stranger cannot keep
   * the writer busy, unless it is a mutation under a secret that was accepted last time.
   */
  private async run(request: Job, presumed: Sender): Promise<{ response: ApiResponse } | Fault> {
    const refuse = (status: number, message: string): { response: ApiResponse } => ({
      response: refusalOf(request, status, message),
    });
    let job = request;
    const startsAsWrite = looksLikeMutation(job) && this.senders.knows(job.headers.authorization);
    let outcome = await (startsAsWrite ? this.write(job, presumed) : this.executor.read(job, presumed));
    let sender = this.senderAfter(job, outcome, presumed);
    for (let runs = 1; "again" in outcome; runs++) {
      if (runs === MAX_RUNS)
        return refuse(400, "The request has too many passwords that depend on each other or on the time.");
      const { writes, errands, isSlow } = outcome.again;
      if (isSlow) job = { ...job, isSlow };
      try {
        if (errands.length > 0) job = await this.withErrandsDone(job, outcome.again, sender);
      } catch (error) {
        if (error instanceof QueueFull)
          return refuse(429, "Too many passwords are waiting to be checked. Try again shortly.");
        throw error;
      }
      outcome = await (writes ? this.write(job, sender) : this.executor.read(job, sender));
      sender = this.senderAfter(job, outcome, sender);
    }
    return "stopped" in outcome ? { response: await this.failures.answerStopped(request, outcome) } : outcome;
  }

  private senderAfter({ headers: { authorization } }: Job, { senderId }: Outcome, presumed: Sender): Sender {
    if (senderId === undefined || senderId === presumed.id) return presumed;
    this.senders.learn(authorization, senderId);
    return this.senders.of(authorization);
  }

  /** The time that they take is not counted: the few seconds that drivers ask for would not cover many passwords. */
  private async withErrandsDone(job: Job, { errands, ids }: Again, sender: Sender): Promise<Job> {
    const startedAt = steadyMs();
    const finished = await this.errands.runAll(errands, sender);
    return {
      ...job,
      ...(job.countsFrom !== undefined && { countsFrom: job.countsFrom + steadyMs() - startedAt }),
      earlier: { errands: [...(job.earlier?.errands ?? []), ...finished], ids },
    };
  }

  private async write(job: Job, sender: Sender): Promise<Outcome> {
    const outcome = await this.executor.write(job, sender);
    if (this.follower) {
      if (this.streams.count > 0) void this.follower.catchUp();
    } else if ("fault" in outcome) this.streams.wakeAll();
    else if ("response" in outcome && outcome.touched) this.streams.announce(outcome.touched);
    return outcome;
  }

  /** Whether requests can be served just now. Never rejects. */
  async isReady(): Promise<boolean> {
    return !this.onIdle && ((await this.commits?.isReachable()) ?? true);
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
    await Promise.all([this.executor.close(), this.commits?.close()]);
  }

  private settled(): void {
    if (--this.pending === 0) this.onIdle?.();
  }
}
