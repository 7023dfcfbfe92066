import { Command } from "commander";
import { Client, withClientOptions, type ClientFlags } from "../client";
import { runPipedShell } from "../shell-pipe";
import { runTerminalShell } from "../shell-terminal";

export function shellCommand(): Command {
  return withClientOptions(new Command("shell"))
    .description("type or paste FQL and see its results")
    .action(async (flags: ClientFlags) => {
      const client = await Client.create(flags);
      await (process.stdin.isTTY ? runTerminalShell(client) : runPipedShell(client));
    });
}
