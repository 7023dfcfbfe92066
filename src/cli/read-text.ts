import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { decodeText } from "../import/decode-text";
import { cannotRead } from "../import/read-failures";
import { STANDARD_INPUT } from "./standard-streams";

/** Reads a file in any common encoding, or standard input for `-`. The name is for messages. */
export async function readText(file: string): Promise<{ name: string; text: string }> {
  const name = file === "-" ? STANDARD_INPUT : file;
  try {
    return { name, text: decodeText(await (file === "-" ? buffer(process.stdin) : readFile(file))) };
  } catch (cause) {
    throw cannotRead(name, cause);
  }
}
