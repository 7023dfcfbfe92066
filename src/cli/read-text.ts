import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { decodeText } from "../import/decode-text";
import { STANDARD_INPUT } from "./run-session";

const READ_FAILURES = new Map([
  ["ENOENT", "There is no such file."],
  ["EISDIR", "It is a folder."],
  ["EACCES", "This user may not read it."],
]);

/** Reads a file in any common encoding, or standard input for `-`. The name is for messages. */
export async function readText(file: string): Promise<{ name: string; text: string }> {
  const name = file === "-" ? STANDARD_INPUT : file;
  try {
    return { name, text: decodeText(await (file === "-" ? buffer(process.stdin) : readFile(file))) };
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    throw new Error(`Cannot read ${name}. ${READ_FAILURES.get(code) ?? message}`, { cause });
  }
}
