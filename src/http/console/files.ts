import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { extname, join, sep } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

export interface StaticFile {
  readonly type: string;
  /** Weak, so that it stands for the plain and the compressed bytes alike. */
  readonly etag: string;
  readonly plain: Buffer;
  readonly gzipped: Buffer | undefined;
}

const TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript; charset=utf-8"],
  [".css", "text/css; charset=utf-8"],
  [".txt", "text/plain; charset=utf-8"],
  [".svg", "image/svg+xml"],
  [".woff2", "font/woff2"],
]);

/** The files of a folder by their paths in a URL. A request only ever picks among these, and never names a file. */
export async function readStaticFiles(folder: string): Promise<ReadonlyMap<string, StaticFile>> {
  const files = new Map<string, StaticFile>();
  for (const name of await readdir(folder, { recursive: true })) {
    const type = TYPES.get(extname(name));
    if (type === undefined) continue;
    const plain = await readFile(join(folder, name));
    files.set(name.replaceAll(sep, "/"), {
      type,
      etag: `W/"${createHash("sha256").update(plain).digest("base64url").slice(0, 22)}"`,
      plain,
      gzipped: type.startsWith("font/") ? undefined : await promisify(gzip)(plain),
    });
  }
  return files;
}
