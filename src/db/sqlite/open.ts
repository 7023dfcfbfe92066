import fs from "node:fs";
import Sqlite from "better-sqlite3";
import type { Connection } from "../connection";
import { IN_MEMORY } from "../location";
import { checkFormat, migrationsOf } from "../migrations";
import { SqliteConnection } from "./connection";

/** "RWLD", in the header of every file that is ours. */
export const APPLICATION_ID = 0x52574c44;
const BUSY_TIMEOUT_MS = 30_000;
const WAL_SIZE_LIMIT = 64 * 1024 * 1024;
/** A transaction that has changed more than this writes the same pages to the log again and again. */
const UNWRITTEN_KILOBYTES = 64 * 1024;

/** Opens the store at `file`, creating or migrating it as needed. Throws, touching nothing, if it is not usable. */
export function openSqlite(file: string): Connection {
  const migrations = migrationsOf("sqlite");
  if (file !== IN_MEMORY) {
    if (fs.existsSync(file)) checkFile(file, migrations.length);
    // SQLite gives its journal files the mode of this one.
    else fs.writeFileSync(file, "", { flag: "a", mode: 0o600 });
  }
  const sqlite = connect(file);
  try {
    migrate(sqlite, file, migrations);
    // Only now, so that a new file's header says that it is ours from its first commit.
    sqlite.pragma("journal_mode = WAL");
  } catch (error) {
    sqlite.close();
    throw error;
  }
  return new SqliteConnection(sqlite);
}

/** One more connection to a store that `openSqlite` has prepared. */
export function joinSqlite(file: string): Connection {
  return new SqliteConnection(connect(file));
}

/** For a reader. On closing, a read-only connection would leave the log that it made, and another would apply one it found. */
export function readSqlite(file: string): Connection {
  const readonly = fs.existsSync(`${file}-wal`);
  return new SqliteConnection(new Sqlite(file, { readonly, fileMustExist: true, timeout: BUSY_TIMEOUT_MS }));
}

/** 0 where there is no store yet. Throws, touching nothing, if the file is not usable. */
export function sqliteFormat(file: string): number {
  return fs.existsSync(file) ? checkFile(file, migrationsOf("sqlite").length) : 0;
}

function connect(file: string): Sqlite.Database {
  const sqlite = new Sqlite(file, { fileMustExist: file !== IN_MEMORY, timeout: BUSY_TIMEOUT_MS });
  sqlite.pragma("synchronous = FULL");
  // On macOS a plain fsync stops at the drive's cache.
  sqlite.pragma("fullfsync = ON");
  sqlite.pragma(`cache_spill = -${UNWRITTEN_KILOBYTES}`);
  sqlite.pragma(`journal_size_limit = ${WAL_SIZE_LIMIT}`);
  return sqlite;
}

/**
 * A writable connection would rewrite someone else's file on closing, and even a read-only one leaves journal
 * files beside it. So the header is read directly, unless a log exists: that may hold a newer header, and the
 * file may be open in this process, whose locks on it would all be dropped by closing a descriptor of our own.
 */
function checkFile(file: string, newestFormat: number): number {
  if (fs.statSync(file).size === 0) return 0;
  const header = fs.existsSync(`${file}-wal`) ? headerThroughSqlite(file) : headerOnDisk(file);
  if (header?.applicationId !== APPLICATION_ID) {
    throw new Error(`${file} is not a Rewild store. It was left as it is; choose another data folder.`);
  }
  checkFormat(file, header.format, newestFormat);
  return header.format;
}

interface Header {
  readonly applicationId: number;
  readonly format: number;
}

function headerOnDisk(file: string): Header | undefined {
  const bytes = Buffer.alloc(100);
  const descriptor = fs.openSync(file, "r");
  try {
    fs.readSync(descriptor, bytes);
  } finally {
    fs.closeSync(descriptor);
  }
  if (bytes.toString("latin1", 0, 16) !== "SQLite format 3\0") return undefined;
  return { applicationId: bytes.readUInt32BE(68), format: bytes.readUInt32BE(60) };
}

function headerThroughSqlite(file: string): Header | undefined {
  const sqlite = new Sqlite(file, { readonly: true, timeout: BUSY_TIMEOUT_MS });
  try {
    return {
      applicationId: sqlite.pragma("application_id", { simple: true }) as number,
      format: formatOf(sqlite),
    };
  } catch (error) {
    if ((error as { code?: unknown }).code === "SQLITE_NOTADB") return undefined;
    throw error;
  } finally {
    sqlite.close();
  }
}

function formatOf(sqlite: Sqlite.Database): number {
  return sqlite.pragma("user_version", { simple: true }) as number;
}

export function migrate(sqlite: Sqlite.Database, file: string, migrations: readonly string[]): void {
  if (formatOf(sqlite) < migrations.length) {
    sqlite.pragma("auto_vacuum = INCREMENTAL");
    sqlite
      .transaction(() => {
        // Read again under the lock: another server may have been quicker.
        const format = formatOf(sqlite);
        checkFormat(file, format, migrations.length);
        for (const migration of migrations.slice(format)) sqlite.exec(migration);
        sqlite.pragma(`application_id = ${APPLICATION_ID}`);
        sqlite.pragma(`user_version = ${migrations.length}`);
      })
      .immediate();
  }
}
