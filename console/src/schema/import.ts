import { ApiError, post } from "../api/http";
import type { Mark } from "../ui/editor";

export type Mode = "merge" | "replace" | "override";

export interface Change {
  readonly kind: "collection" | "index" | "function";
  readonly name: string;
  readonly action: "create" | "keep" | "adopt" | "release" | "recreate" | "delete";
}

export interface Preview {
  /** The SDL that is served now. */
  readonly active: string | null;
  readonly errors: readonly Mark[];
  readonly changes: readonly Change[];
}

async function send(sdl: string, search: string): Promise<string> {
  const { status, text } = await post(`/import?${search}`, sdl);
  if (status !== 200) throw new ApiError(text, status);
  return text;
}

export async function importSchema(sdl: string, mode: Mode): Promise<void> {
  await send(sdl, `mode=${mode}`);
}

export async function previewImport(sdl: string, mode: Mode): Promise<Preview> {
  return JSON.parse(await send(sdl, `mode=${mode}&dry_run=true`)) as Preview;
}

export async function activeSdl(): Promise<string> {
  return (await previewImport("", "merge")).active ?? "";
}

/** Windows' tools write UTF-16 and Windows-1252 as readily as UTF-8. */
export async function readSdlFile(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const [first, second] = bytes;
  const encoding =
    first === 0xff || second === 0 ? "utf-16le" : first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
