#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { databaseCommand } from "./commands/database";
import { keyCommand } from "./commands/key";
import { runCommand } from "./commands/run";
import { serveCommand } from "./commands/serve";
import { shellCommand } from "./commands/shell";
import { packagePath } from "./package-path";

const { version, description } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as {
  version: string;
  description: string;
};

new Command("rewild")
  .description(description)
  .version(version)
  .addCommand(serveCommand())
  .addCommand(shellCommand())
  .addCommand(runCommand())
  .addCommand(keyCommand())
  .addCommand(databaseCommand())
  .parseAsync()
  .catch((error: unknown) => {
    console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  });
