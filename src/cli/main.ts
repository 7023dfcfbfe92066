#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { packagePath } from "./package-path";

/** In the order of the help. */
const COMMANDS = new Map<string, () => Promise<Command>>([
  ["serve", async () => (await import("./commands/serve.js")).serveCommand()],
  ["shell", async () => (await import("./commands/shell.js")).shellCommand()],
  ["run", async () => (await import("./commands/run.js")).runCommand()],
  ["push", async () => (await import("./commands/push.js")).pushCommand()],
  ["schema", async () => (await import("./commands/schema.js")).schemaCommand()],
  ["load", async () => (await import("./commands/load.js")).loadCommand()],
  ["export", async () => (await import("./commands/export.js")).exportCommand()],
  ["key", async () => (await import("./commands/key.js")).keyCommand()],
  ["database", async () => (await import("./commands/database.js")).databaseCommand()],
  ["backup", async () => (await import("./commands/backup.js")).backupCommand()],
  ["restore", async () => (await import("./commands/restore.js")).restoreCommand()],
  ["check", async () => (await import("./commands/check.js")).checkCommand()],
]);

async function main(): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as {
    version: string;
    description: string;
  };
  const program = new Command("rewild").description(description).version(version);
  // A command starts without the others' modules. Only the help, and the hint for a mistyped name, need them all.
  const named = COMMANDS.get(process.argv[2] ?? "");
  for (const load of named ? [named] : COMMANDS.values()) program.addCommand(await load());
  await program.parseAsync();
}

main().catch((error: unknown) => {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
});
