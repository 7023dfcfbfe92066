import { once } from "node:events";
import fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { describeLocation } from "../../db/location";
import { syncFolder } from "../data-folder";
import type { BackupOrder } from "./backup-thread";
import { lastingLocation } from "./place";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];
const STORE_FILES = /^(rewild\.db(-wal|-shm|-journal)?|root-secret)$/i;
const MEGABYTE = 1024 * 1024;

/** The file gets its name only once it is whole and on the disk. */
export async function backUp(data: string, path: string, overwrite: boolean): Promise<void> {
  const location = lastingLocation(data);
  const file = resolve(path);
  checkDestination(file, overwrite);
  const scratch = fs.mkdtempSync(`${file}.partial-`);
  const discard = (): void => fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  const stop = (signal: string): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    const workerData: BackupOrder = { location, draft: join(scratch, "backup") };
    await once(new Worker(join(__dirname, "backup-thread.js"), { workerData }), "exit");
    publish(workerData.draft, file, overwrite);
  } catch (cause) {
    throw new Error(`${(cause as Error).message.replace(/\.?$/, ".")} No backup was written.`, { cause });
  } finally {
    discard();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
  await syncFolder(dirname(file));
  const size = (fs.statSync(file).size / MEGABYTE).toFixed(1);
  console.log(`Backed up ${describeLocation(location)} to ${file} (${size} MB).`);
}

function checkDestination(file: string, overwrite: boolean): void {
  const folder = dirname(file);
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory())
    throw new Error(`There is no folder ${folder}.`);
  if (STORE_FILES.test(basename(file)) && fs.existsSync(join(folder, "rewild.db")))
    throw new Error(`${file} belongs to a store. Choose another name.`);
  const existing = fs.lstatSync(file, { throwIfNoEntry: false });
  if (existing && !existing.isFile())
    throw new Error(`${file} is not a plain file. Give the name of the file to write.`);
  if (existing && !overwrite) throw alreadyExists(file);
}

function publish(draft: string, file: string, overwrite: boolean): void {
  if (!overwrite) {
    try {
      // Unlike a rename, it fails if the name has been taken meanwhile.
      fs.linkSync(draft, file);
      return;
    } catch {
      // Otherwise the file system has no hard links.
      if (fs.existsSync(file)) throw alreadyExists(file);
    }
  }
  fs.renameSync(draft, file);
}

function alreadyExists(file: string): Error {
  return new Error(`${file} already exists. Choose another name, or add --overwrite.`);
}
