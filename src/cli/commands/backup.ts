import { Command } from "commander";
import { type DataFlags, dataOption } from "../backup/data-option";

export function backupCommand(): Command {
  return new Command("backup")
    .description("write all of a store to one file, also while it is served")
    .argument("<file>", "the file to write")
    .addOption(dataOption())
    .option("--overwrite", "replace the file if it exists")
    .action(async (file: string, { data, overwrite }: DataFlags & { overwrite?: true }) => {
      // Loaded only now, since most commands have no use for a store.
      const { backUp } = await import("../backup/backup.js");
      await backUp(data, file, overwrite ?? false);
    });
}
