import type { Connection } from "./connection";
import { Database } from "./database";
import { QueryError } from "./errors";
import type { Touched } from "./feed/topics";
import { HeapWatch } from "./heap";
import type { Store } from "./store";
import { selectDatabase } from "./tables/databases";

/** Not an error: whoever began the transaction runs the request again as a write. */
export class WriteInReadTransaction extends Error {}

// One instance serves every request, since taking a stack trace would cost each write a little.
const WRITE_IN_READ_TRANSACTION = new WriteInReadTransaction();

/** Not an error either: the request runs again, among the slow ones. */
export class TrialOver extends Error {}

export const DEFAULT_TIMEOUT_MS = 120_000;
const TRIAL_MS = 50;
const UNTRUSTED_READ_MS = 10_000;
const UNTRUSTED_WRITE_MS = 2000;
const UNTRUSTED_WRITE_BYTES = 16 * 1024 * 1024;
/** Little, since each unit may be a round trip to the store. */
const WORK_BETWEEN_CLOCK_CHECKS = 128;
const WORK_BETWEEN_HEAP_CHECKS = 2048;
const MAX_COMMON_READS = 64;

export function timedOut(limitMs: number): QueryError {
  return new QueryError("time out", `The request took longer than its limit of ${limitMs} ms.`);
}

/** One request's view of the store: one snapshot, one time, and all of its writes or none. */
export class Transaction {
  readonly sql: Connection;
  private readonly databases = new Map<number, Database | undefined>();
  private readonly startedAt = Date.now();
  private readonly heap = new HeapWatch();
  private time: number | undefined;
  private nextClockCheck = WORK_BETWEEN_CLOCK_CHECKS;
  private nextHeapCheck = WORK_BETWEEN_HEAP_CHECKS;
  /** Documents and index batches read, versions written, and their stored sizes. */
  readonly usage = { work: 0, reads: 0, writes: 0, bytesRead: 0, bytesWritten: 0 };
  private readonly lastSteps: (() => void)[] = [];
  /**
   * False for the secrets that apps hand to browsers. Those learn nothing of how much was read, since the counts
   * would give away documents that they may not read, and cannot keep the one writer to themselves.
   */
  isTrusted = true;
  timeoutMs = DEFAULT_TIMEOUT_MS;
  /** What the request had used of that when this began, in queues and in earlier runs. */
  waitedMs = 0;
  /** If so, and it is not trusted, it throws `TrialOver` once it proves slow. */
  isOnTrial = false;
  /** The ids that it gave out. */
  readonly ids: bigint[] = [];
  /** Those of an earlier run of the same request. Given out again, they make this run repeat that one. */
  earlierIds: readonly bigint[] = [];

  constructor(
    readonly store: Store,
    readonly writable: boolean,
    /** Shared by the reads on one snapshot. */
    private readonly commonReads?: Map<string, unknown>,
  ) {
    this.sql = store.sql;
  }

  /** In microseconds: the `ts` of all that it writes. It is fixed on first use, after the databases then open. */
  get now(): number {
    if (this.time === undefined) {
      const { lastTs } = this;
      this.time = this.writable ? this.store.nextWriteTime(lastTs) : Math.max(this.startedAt * 1000, lastTs);
    }
    return this.time;
  }

  /** The time of the latest write that it sees. One that has yet to commit may lie between this and a read's `now`. */
  get lastTs(): number {
    let lastTs = 0;
    for (const database of this.databases.values()) lastTs = Math.max(lastTs, database?.row.lastTs ?? 0);
    return lastTs;
  }

  /** Lets `now` be fixed anew, after the databases opened since. Nothing may have been written yet. */
  resetTime(): void {
    this.time = undefined;
  }

  get shownUsage(): Transaction["usage"] {
    return this.isTrusted ? this.usage : { ...this.usage, work: 0, reads: 0, bytesRead: 0 };
  }

  get elapsedMs(): number {
    return Math.max(0, Date.now() - this.startedAt);
  }

  /** Whatever `timeoutMs` says. */
  get longestRunMs(): number {
    if (this.isTrusted) return Infinity;
    return this.writable ? UNTRUSTED_WRITE_MS : UNTRUSTED_READ_MS;
  }

  /** Undefined once it has been deleted. */
  database(id: number): Database | undefined {
    let database = this.databases.get(id);
    if (!database && !this.databases.has(id)) {
      const row = this.common(`database ${id}`, () => selectDatabase(this.sql, id));
      database = row && new Database(this, row);
      this.databases.set(id, database);
    }
    return database;
  }

  /** For the few small things that most requests read, such as their key. `read` must depend on the snapshot alone. */
  common<T>(name: string, read: () => T): T {
    const { commonReads } = this;
    if (!commonReads) return read();
    const known = commonReads.get(name) as T | undefined;
    if (known !== undefined) return known;
    const found = read();
    if (commonReads.size < MAX_COMMON_READS) commonReads.set(name, found);
    return found;
  }

  forgetDatabase(id: number): void {
    this.databases.set(id, undefined);
  }

  /** Call before the first write, or before any work that a second run would repeat. */
  requireWrite(): void {
    if (!this.writable) throw WRITE_IN_READ_TRANSACTION;
  }

  /** Counts work in units of about a row, and ends the request once its time or its memory is used up. */
  spend(units: number): void {
    const work = (this.usage.work += units);
    if (work < this.nextClockCheck) return;
    this.nextClockCheck = work + WORK_BETWEEN_CLOCK_CHECKS;
    this.checkPace();
    if (work < this.nextHeapCheck) return;
    this.nextHeapCheck = work + WORK_BETWEEN_HEAP_CHECKS;
    this.heap.check();
  }

  /** Ends the request if its time is used up. */
  checkTime(): void {
    const { elapsedMs, timeoutMs, longestRunMs } = this;
    if (this.waitedMs + elapsedMs > timeoutMs) throw timedOut(timeoutMs);
    if (elapsedMs > longestRunMs) throw timedOut(longestRunMs);
  }

  private checkPace(): void {
    this.checkTime();
    if (this.isOnTrial && !this.isTrusted && this.elapsedMs > TRIAL_MS) throw new TrialOver();
  }

  /** Counts a version of that stored size. */
  countWrite(bytes: number): void {
    this.usage.writes++;
    if (!this.isTrusted) this.checkPace();
    if ((this.usage.bytesWritten += bytes) > UNTRUSTED_WRITE_BYTES && !this.isTrusted) {
      throw new QueryError(
        "request too large",
        `A transaction may write at most ${UNTRUSTED_WRITE_BYTES} bytes.`,
      );
    }
  }

  nextDocumentId(lastId: bigint): bigint {
    const id = this.earlierIds[this.ids.length] ?? this.store.nextDocumentId(this.now, lastId);
    this.ids.push(id);
    return id;
  }

  /** Runs `step` once the request has done all else, if it succeeds. */
  atEnd(step: () => void): void {
    this.lastSteps.push(step);
  }

  /** For each database that it wrote to. */
  touched(): Touched[] {
    return [...this.databases.values()].flatMap((database) =>
      database?.touched.size ? { database: database.id, ts: this.now, topics: [...database.touched] } : [],
    );
  }

  finish(): void {
    for (const step of this.lastSteps) step();
    for (const database of this.databases.values()) database?.saveRow();
  }
}
