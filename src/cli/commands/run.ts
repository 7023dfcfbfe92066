import { Command } from "commander";
import { Client } from "../client";
import { readText } from "../read-text";
import { withSessionOptions, type SessionFlags } from "../run-language";
import { Session } from "../run-session";
import { outliveOutputReader } from "../standard-streams";

export function runCommand(): Command {
  return withSessionOptions(new Command("run"))
    .description("run a file of FQL: v10 as one transaction, v4 as one for each statement")
    .argument("<file>", "the file, or - for standard input")
    .action(run);
}

async function run(file: string, flags: SessionFlags): Promise<void> {
  const client = await Client.create(flags);
  const { name, text } = await readText(file);
  outliveOutputReader();
  const outcome = await new Session(client, flags.language, name).run(text);
  if (outcome === "empty") console.error(`${name} holds no statement to run.`);
  else if (outcome !== "done") process.exitCode = 1;
}
