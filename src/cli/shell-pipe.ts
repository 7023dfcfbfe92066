import { createInterface } from "node:readline";
import { decodeText } from "../import/decode-text";
import type { Client } from "./client";
import { outliveOutputReader, Session, STANDARD_INPUT } from "./run-session";
import { dotCommand, Entry } from "./shell-entry";

/** Runs each entry as it arrives and, like a person at a terminal, goes on after a failure. */
export async function runPipedShell(client: Client): Promise<void> {
  outliveOutputReader();
  const session = new Session(client, STANDARD_INPUT);
  try {
    for await (const { text, firstLine } of entries()) {
      const outcome = await session.run(text, { firstLine });
      if (outcome === "failed" || outcome === "unreachable") process.exitCode = 1;
      if (outcome === "unreachable") return;
    }
  } finally {
    process.stdin.destroy();
  }
}

async function* entries(): AsyncGenerator<{ text: string; firstLine: number }> {
  let entry = new Entry();
  let firstLine = 1;
  let lineNumber = 0;
  // Latin-1 keeps each byte, so that a line can be decoded as a file would be.
  for await (const bytes of createInterface({
    input: process.stdin.setEncoding("latin1"),
    crlfDelay: Infinity,
  })) {
    lineNumber++;
    if (bytes.includes("\0")) {
      throw new Error("The input holds zero bytes. If it is UTF-16, use `rewild run -`, which reads that.");
    }
    const line = decodeText(Buffer.from(bytes, "latin1"));
    if (entry.isEmpty && dotCommand(line) === "exit") return;
    entry.add(line);
    if (!entry.isComplete) continue;
    yield { text: entry.text, firstLine };
    entry = new Entry();
    firstLine = lineNumber + 1;
  }
  if (!entry.isEmpty) yield { text: entry.text, firstLine };
}
