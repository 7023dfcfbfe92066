import { randomUUID } from "node:crypto";
import { constants } from "node:fs";
import { access, mkdir, open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";

const NOT_A_FOLDER = "a file is in its place";
const NOT_WRITABLE = "it is not writable by this user";
const FOLDER_FAILURES = new Map([
  ["EEXIST", NOT_A_FOLDER],
  ["ENOTDIR", NOT_A_FOLDER],
  ["EACCES", NOT_WRITABLE],
  ["EPERM", NOT_WRITABLE],
  ["EROFS", "it is on a read-only file system"],
]);

/** Makes sure that we can write in a folder, creating it for its owner alone if need be. */
export async function prepareDataFolder(folder: string): Promise<void> {
  try {
    const firstCreated = await mkdir(folder, { recursive: true, mode: 0o700 });
    if (firstCreated !== undefined) await syncFolder(dirname(firstCreated));
    await access(folder, constants.W_OK | constants.X_OK);
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    const reason = FOLDER_FAILURES.get(code) ?? message;
    throw new Error(`Cannot use ${folder} as the data folder: ${reason}.`, { cause });
  }
}

/** Writes a file that only its owner can read. After a crash it is whole or absent. */
export async function writePrivateFile(path: string, text: string): Promise<void> {
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    const file = await open(draft, "wx", 0o600);
    try {
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
  await syncFolder(dirname(path));
}

/** Makes the names in a folder durable. Windows has no such call. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === "win32") return;
  const folder = await open(path, "r");
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}
