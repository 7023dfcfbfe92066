import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { decodeText } from "../import/decode-text";
import type { Client } from "./client";
import type { Language } from "./run-language";
import { Session } from "./run-session";
import { Entry } from "./shell-entry";
import { outliveOutputReader, STANDARD_INPUT } from "./standard-streams";

/** How long an entry waits for a line that would continue it, such as `.where(…)` or `else`. */
const NEXT_LINE_MS = 30;

/** Runs each entry as it arrives and, like a person at a terminal, goes on after a failure. */
export async function runPipedShell(client: Client, language: Language): Promise<void> {
  outliveOutputReader();
  const session = new Session(client, language, STANDARD_INPUT);
  try {
    for await (const { text, firstLine } of entries(session)) {
      const outcome = await session.run(text, { firstLine });
      if (outcome === "failed" || outcome === "unreachable") process.exitCode = 1;
      if (outcome === "unreachable") return;
    }
  } finally {
    process.stdin.destroy();
  }
}

async function* entries(session: Session): AsyncGenerator<{ text: string; firstLine: number }> {
  // Latin-1 keeps each byte, so that a line can be decoded as a file would be.
  const input = createInterface({ input: process.stdin.setEncoding("latin1"), crlfDelay: Infinity });
  const lines = input[Symbol.asyncIterator]();
  let entry = new Entry();
  let firstLine = 1;
  for (let lineNumber = 1; ; lineNumber++) {
    const next = lines.next();
    if (!entry.isEmpty && entry.isComplete) {
      const soon = await Promise.race([next, setTimeout(NEXT_LINE_MS)]);
      if (!soon || soon.done || !entry.isContinuedBy(soon.value)) {
        yield { text: entry.text, firstLine };
        entry = new Entry();
      }
    }
    const result = await next;
    if (result.done) break;
    const line = decodeLine(result.value);
    const command = entry.commandIn(line);
    if (command === "exit") return;
    if (command !== undefined && session.switchTo(command)) continue;
    if (entry.isEmpty) firstLine = lineNumber;
    entry.add(line);
  }
  if (!entry.isEmpty) yield { text: entry.text, firstLine };
}

function decodeLine(bytes: string): string {
  if (bytes.includes("\0")) {
    throw new Error("The input holds zero bytes. If it is UTF-16, use `rewild run -`, which reads that.");
  }
  return decodeText(Buffer.from(bytes, "latin1"));
}
