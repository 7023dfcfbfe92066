import {
  type Dirent,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import type { UploadedFile } from "../../import/fsl/upload";
import { kindOfFile } from "../../import/project/file-kinds";

export interface Folder {
  /** Named by their paths within the folder, with `/` between the parts. */
  readonly files: UploadedFile[];
  readonly notes: string[];
}

/** The leavings of package managers, editors and archivers. */
const NO_PART = /^([.#]|node_modules$|__MACOSX$)/;

/** @param ignored files and folders, as paths within `root` or from the working directory */
export function readFolder(root: string, ignored: readonly string[]): Folder {
  const stats = statSync(root, { throwIfNoEntry: false });
  if (!stats) throw new Error(`There is no folder ${root}.`);
  if (!stats.isDirectory()) throw new Error(`${root} is a file. Name the project's folder.`);
  const skipped = ignored.map((path) => placeOf(locate(root, path)));
  const isSkipped = (place: string): boolean => skipped.some((each) => (place + sep).startsWith(each + sep));
  const result: Folder = { files: [], notes: [] };
  const read = new Set<string>();

  const visit = (folder: string): void => {
    const real = realpathSync.native(folder);
    if (read.has(real) || isSkipped(real)) return;
    read.add(real);
    const entries = readdirSync(folder, { withFileTypes: true });
    for (const entry of entries) {
      if (NO_PART.test(entry.name) || isSkipped(join(real, entry.name))) continue;
      const path = resolve(folder, entry.name);
      const name = relative(root, path).split(sep).join("/");
      if (targetOf(entry, path)?.isDirectory()) {
        const reason = reasonToSkip(name, entry, entries);
        if (reason) result.notes.push(`${name}: Skipped, as ${reason}.`);
        else visit(path);
      } else if (kindOfFile(name)) {
        const target = realpathSync.native(path);
        if (read.has(target) || isSkipped(target)) continue;
        read.add(target);
        result.files.push({ name, bytes: readFileSync(path) });
      }
    }
  };
  visit(root);
  if (result.files.length === 0) throw new Error(`${root} holds no .gql, .graphql, .fsl or .fql file.`);
  return result;
}

/** A misspelt path is refused, or what it was meant to keep out would run. */
function locate(root: string, path: string): string {
  const found = [resolve(root, path), resolve(path)].find((each) => existsSync(each));
  if (found === undefined) throw new Error(`There is no ${path} to ignore.`);
  return found;
}

/** The same however a path is spelled. That of a link is its own, so that ignoring one spares what it leads to. */
function placeOf(path: string): string {
  if (!lstatSync(path).isSymbolicLink()) return realpathSync.native(path);
  return join(realpathSync.native(dirname(path)), basename(path));
}

function targetOf(entry: Dirent, path: string): Dirent | Stats | undefined {
  return entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
}

/** The layout of fauna-schema-migrate. */
function reasonToSkip(path: string, { name }: Dirent, siblings: readonly Dirent[]): string | undefined {
  if (name === "migrations" && siblings.some((each) => each.name === "resources"))
    return "the history of what `resources` defines";
  return /(^|\/)resources\/dbs$/.test(path) ? "child databases are pushed one by one" : undefined;
}
