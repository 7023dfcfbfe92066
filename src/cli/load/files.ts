import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { decodeText } from "../../import/decode-text";
import { cannotRead } from "../../import/read-failures";

export interface DataFile {
  readonly path: string;
  readonly size: number;
  readonly modifiedAt: number;
}

export interface Found {
  readonly files: readonly DataFile[];
  /** In a folder, but by their names neither data nor a part of an export that is known to hold none. */
  readonly skipped: readonly string[];
  /** An export of a database without documents has its metadata, but no data file. */
  readonly hasMetadata: boolean;
}

const DATA = /\.(json|jsonl|ndjson)(\.gz)?$/i;
const DEFINITIONS = /\.(gql|graphql|fsl|fql)$/i;
const METADATA = /^(metadata_\d+|manifest)\.json$/;
const MAX_METADATA_BYTES = 16 * 1024 * 1024;

/** The data files at these paths and below them, in the order of their names. A file that is named counts as one. */
export async function findFiles(paths: readonly string[]): Promise<Found> {
  const files: DataFile[] = [];
  let hasMetadata = false;
  const seen = new Set<string>();
  /** By their real paths. One may yet be named, or be reached through a link with another name. */
  const skipped = new Map<string, string>();
  const visit = async (path: string, isNamed: boolean): Promise<void> => {
    const status = await reading(path, stat(path));
    if (!status.isFile() && !status.isDirectory())
      throw new Error(
        `Cannot read ${path}. It is neither a file nor a folder, and a load may read it twice.`,
      );
    const real = await realpath(path);
    if (seen.has(real)) return;
    if (status.isFile() && !isNamed && !DATA.test(path)) {
      if (!DEFINITIONS.test(path)) skipped.set(real, path);
      return;
    }
    seen.add(real);
    skipped.delete(real);
    const file = { path, size: status.size, modifiedAt: status.mtimeMs };
    if (status.isDirectory()) {
      for (const name of (await reading(path, readdir(path))).sort())
        if (!isPassedOver(name, real)) await visit(join(path, name), false);
    } else if (await isMetadata(file)) hasMetadata = true;
    else files.push(file);
  };
  for (const path of paths) await visit(path, true);
  return { files, skipped: [...skipped.values()], hasMetadata };
}

/** In the `collections` of an export, a folder bears the name of a collection, which may be `node_modules`. */
function isPassedOver(name: string, folder: string): boolean {
  return name.startsWith(".") || (name === "node_modules" && basename(folder) !== "collections");
}

/** A load knows a record by its position, so it cannot go on with a file that is no longer as it was found. */
export async function requireUnchanged({ path, size, modifiedAt }: DataFile): Promise<void> {
  const status = await reading(path, stat(path));
  if (status.size !== size || status.mtimeMs !== modifiedAt)
    throw new Error(`${path} has changed during the load.`);
}

function reading<T>(path: string, work: Promise<T>): Promise<T> {
  return work.catch((cause: unknown) => {
    throw cannotRead(path, cause);
  });
}

/** Not by the name alone, since a driver's dump of a collection `manifest` has it too. */
async function isMetadata({ path, size }: DataFile): Promise<boolean> {
  if (!METADATA.test(basename(path)) || size > MAX_METADATA_BYTES) return false;
  try {
    const json = JSON.parse(decodeText(await readFile(path))) as object;
    return !Array.isArray(json) && !["coll", "ref", "data"].some((key) => key in json);
  } catch {
    return false;
  }
}
