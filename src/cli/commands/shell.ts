import { Command } from "commander";
import { Client } from "../client";
import { withSessionOptions, type SessionFlags } from "../run-language";
import { runPipedShell } from "../shell-pipe";
import { runTerminalShell } from "../shell-terminal";

export function shellCommand(): Command {
  return withSessionOptions(new Command("shell"))
    .description("type or paste FQL and see its results")
    .action(async (flags: SessionFlags) => {
      const client = await Client.create(flags);
      await (process.stdin.isTTY ? runTerminalShell : runPipedShell)(client, flags.language);
    });
}
