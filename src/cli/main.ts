#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { backupCommand } from "./commands/backup";
import { checkCommand } from "./commands/check";
import { databaseCommand } from "./commands/database";
import { exportCommand } from "./commands/export";
import { keyCommand } from "./commands/key";
import { loadCommand } from "./commands/load";
import { pushCommand } from "./commands/push";
import { restoreCommand } from "./commands/restore";
import { runCommand } from "./commands/run";
import { schemaCommand } from "./commands/schema";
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
  .addCommand(pushCommand())
  .addCommand(schemaCommand())
  .addCommand(loadCommand())
  .addCommand(exportCommand())
  .addCommand(keyCommand())
  .addCommand(databaseCommand())
  .addCommand(backupCommand())
  .addCommand(restoreCommand())
  .addCommand(checkCommand())
  .parseAsync()
  .catch((error: unknown) => {
    console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  });
