import { mkdir, mkdtemp, open, readdir, rename, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { syncFolder } from "../data-folder";

const OWNER_ONLY = { folder: 0o700, file: 0o600 };

/** Push and load pass over hidden folders, so they find nothing in an export that was cut short. */
const STAGING_PREFIX = ".incomplete-";

export const METADATA_FILE = "metadata_00.json";

/**
 * Where an export goes. Files are written to a hidden folder inside it, which works on a mount point too, and move
 * up only once all of them are on disk.
 */
export class ExportFolder {
  private readonly folders = new Set<string>();

  private constructor(
    readonly path: string,
    private readonly staging: string,
  ) {}

  static async create(given: string): Promise<ExportFolder> {
    if (given === "") throw new Error("The folder's name is empty.");
    const path = resolve(given);
    const entries = await mkdir(path, { recursive: true, mode: OWNER_ONLY.folder })
      .then(() => readdir(path))
      .catch((cause: unknown) => {
        const { code, message } = cause as NodeJS.ErrnoException;
        throw new Error(`Cannot export to ${path}. ${code === "EEXIST" ? "It is a file." : message}`, {
          cause,
        });
      });
    requireEmpty(path, entries);
    return new ExportFolder(path, await mkdtemp(join(path, STAGING_PREFIX)));
  }

  /** Returns the file's size. Without any content there is no file. */
  async write(name: string, chunks: AsyncIterable<string> | Iterable<string>): Promise<number> {
    const path = join(this.staging, name);
    let file;
    let bytes = 0;
    try {
      for await (const chunk of chunks) {
        if (chunk === "") continue;
        file ??= await this.makeFolder(dirname(path)).then(() => open(path, "ax", OWNER_ONLY.file));
        await file.appendFile(chunk);
        bytes += Buffer.byteLength(chunk);
      }
      await file?.sync();
    } finally {
      await file?.close();
    }
    return bytes;
  }

  /** The metadata moves last, so it marks a whole export. */
  async complete(): Promise<void> {
    const { path, staging } = this;
    requireEmpty(
      path,
      (await readdir(path)).filter((name) => join(path, name) !== staging),
    );
    for (const folder of this.folders) await syncFolder(folder);
    const names = (await readdir(staging)).filter((name) => name !== METADATA_FILE);
    for (const name of [...names, METADATA_FILE]) await rename(join(staging, name), join(path, name));
    await this.discard();
    await syncFolder(path);
  }

  async discard(): Promise<void> {
    await rm(this.staging, { recursive: true, force: true });
  }

  private async makeFolder(path: string): Promise<void> {
    await mkdir(path, { recursive: true, mode: OWNER_ONLY.folder });
    for (let each = path; each !== this.staging; each = dirname(each)) this.folders.add(each);
  }
}

function requireEmpty(path: string, entries: readonly string[]): void {
  if (entries.length === 0) return;
  const isCutShort = entries.some((name) => name.startsWith(STAGING_PREFIX));
  const content = isCutShort ? "holds an export that is still running or was cut short" : "is not empty";
  throw new Error(`${path} ${content}. Name a new or an empty folder.`);
}
