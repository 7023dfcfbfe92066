import { Command, Option } from "commander";
import { type DataFlags, dataOption } from "../backup/data-option";

export function checkCommand(): Command {
  return new Command("check")
    .description("verify that a store's indexes, documents and history agree")
    .addOption(dataOption())
    .addOption(new Option("--backup <file>", "check this backup, and not the store"))
    .action(async ({ data, backup }: DataFlags & { backup?: string }) => {
      const { checkBackup, checkData } = await import("../backup/check.js");
      if (backup === undefined) checkData(data);
      else await checkBackup(backup);
    });
}
