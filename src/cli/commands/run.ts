import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { Command } from "commander";
import { decodeText } from "../../import/decode-text";
import { Client } from "../client";
import { withSessionOptions, type SessionFlags } from "../run-language";
import { outliveOutputReader, Session, STANDARD_INPUT } from "../run-session";

const READ_FAILURES = new Map([
  ["ENOENT", "There is no such file."],
  ["EISDIR", "It is a folder."],
  ["EACCES", "This user may not read it."],
]);

export function runCommand(): Command {
  return withSessionOptions(new Command("run"))
    .description("run a file of FQL: v10 as one transaction, v4 as one for each statement")
    .argument("<file>", "the file, or - for standard input")
    .action(run);
}

async function run(file: string, flags: SessionFlags): Promise<void> {
  const client = await Client.create(flags);
  const name = file === "-" ? STANDARD_INPUT : file;
  const text = await read(file, name);
  outliveOutputReader();
  const outcome = await new Session(client, flags.language, name).run(text);
  if (outcome === "empty") console.error(`${name} holds no statement to run.`);
  else if (outcome !== "done") process.exitCode = 1;
}

async function read(file: string, name: string): Promise<string> {
  try {
    return decodeText(await (file === "-" ? buffer(process.stdin) : readFile(file)));
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    throw new Error(`Cannot read ${name}. ${READ_FAILURES.get(code) ?? message}`, { cause });
  }
}
