import type { Database, Statement } from "better-sqlite3";
import { type Connection, type Parameter, type Peers, StorageError, type Trouble } from "../connection";

const PAGES_PER_RELEASE = 256;

/** Each takes a statement of its own. */
const IDS_PER_STATEMENT = [64, 32, 16, 8, 4, 2, 1];

type TextStatement = Statement<Parameter[], string | null>;

const NO_PEERS: Peers = { lastTs: 0, tell: () => undefined };

const TROUBLES: Partial<Record<string, Trouble>> = {
  SQLITE_BUSY: "unavailable",
  SQLITE_FULL: "disk full",
  // What SQLite makes of a quota or a limit on the size of files. Unlike a failed sync, it leaves no commit behind.
  SQLITE_IOERR_WRITE: "disk full",
  SQLITE_IOERR_FSYNC: "unknown outcome",
};

export class SqliteConnection implements Connection {
  private readonly statements = new Map<string, Statement<Parameter[]>>();
  private readonly statementsForEach = new Map<string, TextStatement[]>();
  /** Whether pages were given back that the file may still hold. */
  private shrinking = false;
  private isReading = false;

  constructor(private readonly sqlite: Database) {
    sqlite.defaultSafeIntegers(true);
  }

  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    try {
      return this.statement(sql).all(...parameters) as Row[];
    } catch (error) {
      throw storageError(error);
    }
  }

  allEach<Row>(sql: string, parameters: readonly Parameter[][]): Row[][] {
    return parameters.map((each) => this.all<Row>(sql, ...each));
  }

  textOfEach(sql: string, parameters: readonly Parameter[], ids: readonly bigint[]): (string | null)[] {
    const texts: (string | null)[] = [];
    try {
      while (texts.length < ids.length) {
        const count = IDS_PER_STATEMENT.find((each) => each <= ids.length - texts.length) ?? 1;
        const some = ids.slice(texts.length, texts.length + count);
        texts.push(...this.statementForEach(sql, count).all(...some, ...parameters));
      }
    } catch (error) {
      throw storageError(error);
    }
    return texts;
  }

  run(sql: string, ...parameters: Parameter[]): void {
    try {
      this.statement(sql).run(...parameters);
    } catch (error) {
      throw storageError(error);
    }
  }

  read<T>(work: () => T): T {
    if (this.isReading) {
      this.requireTransaction();
      return work();
    }
    this.isReading = true;
    try {
      return this.transaction("BEGIN", work);
    } finally {
      this.isReading = false;
    }
  }

  write<T>(work: (peers: Peers) => T): T {
    return this.transaction("BEGIN IMMEDIATE", () => work(NO_PEERS));
  }

  savepoint<T>(work: () => T): T {
    this.requireTransaction();
    this.run("SAVEPOINT request");
    let result: T;
    try {
      result = work();
    } catch (error) {
      if (error instanceof StorageError) throw error;
      this.run("ROLLBACK TO request");
      this.run("RELEASE request");
      throw error;
    }
    this.run("RELEASE request");
    return result;
  }

  releaseSpace(): boolean {
    // A few free pages come and go all the time, and are not worth a commit.
    const [[free]] = this.all("PRAGMA freelist_count") as [[bigint]];
    if (free >= PAGES_PER_RELEASE) {
      this.write(() => this.sqlite.pragma(`incremental_vacuum(${PAGES_PER_RELEASE})`));
      this.shrinking = true;
      return true;
    }
    if (this.shrinking) {
      // Only a checkpoint cuts the file, and an idle server would never come to one. This kind waits for nobody.
      const [[, logged, copied]] = this.all("PRAGMA wal_checkpoint(PASSIVE)") as [[bigint, bigint, bigint]];
      this.shrinking = copied < logged;
    }
    return false;
  }

  close(): void {
    this.sqlite.close();
  }

  /** After some failures, such as a full disk, SQLite ends the whole transaction by itself. */
  private requireTransaction(): void {
    if (!this.sqlite.inTransaction) throw new StorageError("The transaction has ended.");
  }

  private transaction<T>(begin: string, work: () => T): T {
    this.run(begin);
    try {
      const result = work();
      this.run("COMMIT");
      return result;
    } finally {
      if (this.sqlite.inTransaction) this.run("ROLLBACK");
    }
  }

  private statement(sql: string): Statement<Parameter[]> {
    let statement = this.statements.get(sql);
    if (!statement) {
      statement = this.sqlite.prepare<Parameter[]>(sql);
      if (statement.reader) statement.raw(true);
      this.statements.set(sql, statement);
    }
    return statement;
  }

  /** Its parameters are the ids, then the others. SQLite never reorders an outer join, so the rows follow the ids. */
  private statementForEach(sql: string, count: number): TextStatement {
    let byCount = this.statementsForEach.get(sql);
    if (!byCount) this.statementsForEach.set(sql, (byCount = []));
    return (byCount[count] ??= this.sqlite.prepare<Parameter[], string | null>(forEach(sql, count)).pluck());
  }
}

function forEach(sql: string, count: number): string {
  const given = `(VALUES ${Array<string>(count).fill("(?)").join()}) AS given`;
  return sql.replace(/FROM (\w+) WHERE/, `FROM ${given} LEFT JOIN $1 ON`).replace(/\?$/, "given.column1");
}

/** A stack overflow that happens to strike inside the driver is the request's fault, and stays what it is. */
function storageError(error: unknown): unknown {
  const { code, message } = error as { code?: unknown; message: string };
  return typeof code === "string" ? new StorageError(`${code}: ${message}`, TROUBLES[code]) : error;
}
