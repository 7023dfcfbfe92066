import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { decodeText } from "../../import/decode-text";
import { cannotRead } from "../../import/read-failures";

export interface DataFile {
  readonly path: string;
  readonly size: number;
}

export interface Found {
  readonly files: DataFile[];
  /** In a folder, but by their names neither data nor a part of an export that is known to hold none. */
  readonly skipped: string[];
  /** An export of a database without documents has its metadata, but no data file. */
  hasMetadata: boolean;
}

const DATA = /\.(json|jsonl|ndjson)(\.gz)?$/i;
const DEFINITIONS = /\.(gql|graphql|fsl|fql)$/i;
const METADATA = /^(metadata_\d+|manifest)\.json$/;
const MAX_METADATA_BYTES = 16 * 1024 * 1024;

/** The data files at these paths and below them, in the order of their names. A file that is named counts as one. */
export async function findFiles(paths: readonly string[]): Promise<Found> {
  const found: Found = { files: [], skipped: [], hasMetadata: false };
  const seen = new Set<string>();
  const visit = async (path: string, isNamed: boolean): Promise<void> => {
    const status = await reading(path, stat(path));
    if (!status.isFile() && !status.isDirectory())
      throw new Error(
        `Cannot read ${path}. It is neither a file nor a folder, and a load may read it twice.`,
      );
    const real = await realpath(path);
    if (seen.has(real)) return;
    seen.add(real);
    const file = { path, size: status.size };
    if (status.isDirectory()) {
      for (const name of (await reading(path, readdir(path))).sort())
        if (!name.startsWith(".") && name !== "node_modules") await visit(join(path, name), false);
    } else if (isNamed || DATA.test(path)) {
      if (await isMetadata(file)) found.hasMetadata = true;
      else found.files.push(file);
    } else if (!DEFINITIONS.test(path)) {
      found.skipped.push(path);
    }
  };
  for (const path of paths) await visit(path, true);
  return found;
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
