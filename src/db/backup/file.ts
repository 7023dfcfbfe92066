import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import Sqlite from "better-sqlite3";
import type { Connection } from "../connection";
import { checkFormat, migrationsOf } from "../migrations";
import { SqliteConnection } from "../sqlite/connection";
import { migrate } from "../sqlite/open";
import { clockMicros } from "../store";
import { createManifest } from "../tables/manifest";
import { copySqliteInto, copyTables } from "../tables/whole-tables";
import { seal, verifySeal } from "./seal";

/**
 * Writes one snapshot of a store to a new file. If it throws, the file is of no use. SQLite makes the copy by itself,
 * which is faster and works for an older format too.
 */
export function writeBackup(
  source: Connection,
  file: string,
  { isSqlite, rootSecret }: { isSqlite: boolean; rootSecret: string | undefined },
): void {
  const takenAt = clockMicros();
  fs.writeFileSync(file, "", { flag: "wx", mode: 0o600 });
  if (isSqlite) copySqliteInto(source, file);
  const target = openDraft(file);
  try {
    target.write(() => {
      createManifest(target, { takenAt, rootSecret });
      if (!isSqlite) source.read(() => copyTables(source, target));
    });
  } finally {
    target.close();
  }
  seal(file);
}

/** Hands `work` a backup that is whole, in the current format. One of an older format is migrated in a copy. */
export async function withBackup<T>(file: string, work: (backup: Connection) => T | Promise<T>): Promise<T> {
  const format = verifySeal(file);
  const newest = migrationsOf("sqlite").length;
  checkFormat(file, format, newest);
  const scratch = format < newest ? fs.mkdtempSync(path.join(os.tmpdir(), "rewild-")) : undefined;
  let backup: Connection | undefined;
  try {
    backup = scratch
      ? openCopy(file, scratch)
      : new SqliteConnection(new Sqlite(path.resolve(file), { readonly: true }));
    return await work(backup);
  } finally {
    backup?.close();
    if (scratch) fs.rmSync(scratch, { recursive: true, force: true });
  }
}

function openCopy(file: string, folder: string): Connection {
  const copy = path.join(folder, "backup");
  fs.copyFileSync(file, copy, fs.constants.COPYFILE_FICLONE);
  fs.chmodSync(copy, 0o600);
  return openDraft(copy);
}

/** Brings a file to the current format. It is thrown away after any failure, so nothing waits for the disk. */
function openDraft(file: string): Connection {
  const sqlite = new Sqlite(path.resolve(file), { fileMustExist: true });
  try {
    sqlite.pragma("synchronous = OFF");
    migrate(sqlite, file, migrationsOf("sqlite"));
  } catch (error) {
    sqlite.close();
    throw error;
  }
  return new SqliteConnection(sqlite);
}
