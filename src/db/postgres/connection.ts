import { type Connection, type Parameter, type Peers, StorageError } from "../connection";
import type { PostgresAddress } from "./address";
import { Bridge } from "./bridge";
import { Commit } from "./commit";
import { Opening } from "./opening";
import type { Rows, Statement } from "./protocol";
import { parseRows, statementForEach, statementForIds, statementOf } from "./statements";

const BEGIN_READ = statementOf("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
/** Once it has the lock nobody else writes, and each statement sees all that was committed before. */
const BEGIN_WRITE = statementOf("BEGIN ISOLATION LEVEL READ COMMITTED");
const COMMIT = statementOf("COMMIT");
const ROLLBACK = statementOf("ROLLBACK");
const RELEASE = statementOf("RELEASE SAVEPOINT request");
const UNDO = statementOf("ROLLBACK TO SAVEPOINT request");

const MAX_HELD_STATEMENTS = 1000;
const MAX_HELD_LENGTH = 4 * 1024 * 1024;
const STACK_RESERVE = 100;
const READ_LINGER_MS = 50;

const INTERRUPTED = new StorageError("An exchange with PostgreSQL was interrupted.");

/** Statements whose answer nobody needs are held back, and travel with the next one whose answer is needed. */
export class PostgresConnection implements Connection {
  private bridge = Bridge.shared;
  private session: number;
  private readonly opening = new Opening();
  private held: Statement[] = [];
  private heldLength = 0;
  private state: "idle" | "beginning" | "open" = "idle";
  /** It is thrown again by all that the transaction goes on to do, in case a predicate or a binding caught it. */
  private failure: StorageError | undefined;
  /** Set while a read that has ended is still open, in the hope that its end can travel with the next begin. */
  private lingering: NodeJS.Timeout | undefined;

  constructor(private readonly address: PostgresAddress) {
    this.session = this.bridge.open(address);
  }

  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.query(statementOf(sql, parameters)) as Row[];
  }

  allEach<Row>(sql: string, parameters: readonly Parameter[][]): Row[][] {
    if (parameters.length < 2) return parameters.map((each) => this.all<Row>(sql, ...each));
    const results = parameters.map((): Row[] => []);
    for (const [list, place, ...row] of this.query(statementForEach(sql, parameters)))
      (results[Number(list) - 1] as Row[])[Number(place) - 1] = row as Row;
    return results;
  }

  textOfEach(sql: string, parameters: readonly Parameter[], ids: readonly bigint[]): (string | null)[] {
    return this.query(statementForIds(sql, parameters, ids)).map(([text]) => text as string | null);
  }

  run(sql: string, ...parameters: Parameter[]): void {
    if (this.state === "idle") {
      this.write(() => this.run(sql, ...parameters));
      return;
    }
    const statement = statementOf(sql, parameters);
    for (const value of statement.values) this.heldLength += value?.length ?? 0;
    if (this.held.length < MAX_HELD_STATEMENTS && this.heldLength < MAX_HELD_LENGTH)
      this.held.push(statement);
    else this.exchange([statement]);
  }

  read<T>(work: () => T): T {
    return this.state === "idle" ? this.transaction(BEGIN_READ, work) : this.unlessFailed(work);
  }

  write<T>(work: (peers: Peers) => T): T {
    return this.transaction(BEGIN_WRITE, () => {
      const commit = new Commit(this);
      const result = work(commit);
      commit.record();
      this.exchange([COMMIT]);
      this.state = "idle";
      return result;
    });
  }

  savepoint<T>(work: () => T): T {
    const savepoint = statementOf("SAVEPOINT request");
    this.held.push(savepoint);
    let result: T;
    try {
      result = work();
    } catch (error) {
      if (this.failure) throw this.failure;
      const unsent = this.held.lastIndexOf(savepoint);
      if (unsent >= 0) this.held.length = unsent;
      else this.held.push(UNDO, RELEASE);
      throw error;
    }
    if (this.failure) throw this.failure;
    this.held.push(RELEASE);
    return result;
  }

  /** PostgreSQL's own vacuum does that. */
  releaseSpace(): boolean {
    return false;
  }

  close(): void {
    this.stopLingering();
    this.bridge.close(this.session);
  }

  private transaction<T>(begin: Statement, work: () => T): T {
    if (!this.bridge.isRunning) {
      this.stopLingering();
      this.bridge = Bridge.shared;
      this.session = this.bridge.open(this.address);
    }
    this.held = [begin];
    this.heldLength = 0;
    this.state = "beginning";
    this.opening.begin(begin === BEGIN_READ);
    try {
      return this.unlessFailed(work);
    } finally {
      this.leave(begin === BEGIN_READ);
    }
  }

  private unlessFailed<T>(work: () => T): T {
    try {
      const result = work();
      if (this.failure) throw this.failure;
      return result;
    } catch (error) {
      throw this.failure ?? error;
    }
  }

  private leave(isRead: boolean): void {
    if (this.state === "open") {
      if (isRead && !this.failure) this.linger();
      else this.bridge.rollBack(this.session);
    }
    this.state = "idle";
    this.failure = undefined;
    this.held = [];
  }

  private linger(): void {
    this.lingering = setTimeout(() => {
      this.lingering = undefined;
      this.bridge.rollBack(this.session);
    }, READ_LINGER_MS).unref();
  }

  private stopLingering(): void {
    clearTimeout(this.lingering);
    this.lingering = undefined;
  }

  private query(statement: Statement): Parameter[][] {
    if (this.state === "idle") return this.read(() => this.query(statement));
    return parseRows(this.opening.rowsOf(statement, (statements) => this.exchange(statements)));
  }

  /** Sends what is held, and then the statements whose rows are wanted. */
  private exchange(wanted: readonly Statement[]): Rows[] {
    if (this.failure) throw this.failure;
    // A request that overflows the stack must do so before the exchange, and so fail alone.
    descend(STACK_RESERVE);
    const batch = {
      statements: this.lingering ? [ROLLBACK, ...this.held, ...wanted] : [...this.held, ...wanted],
      wanted: wanted.length,
      begins: this.state === "beginning",
      commits: wanted[0] === COMMIT,
    };
    this.failure = INTERRUPTED;
    this.stopLingering();
    this.state = "open";
    this.held = [];
    this.heldLength = 0;
    const answer = this.bridge.exchange(this.session, batch);
    if ("message" in answer) throw (this.failure = new StorageError(answer.message, answer.trouble));
    this.failure = undefined;
    return answer;
  }
}

function descend(frames: number): number {
  return frames === 0 ? 0 : descend(frames - 1) + 1;
}
