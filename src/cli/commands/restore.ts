import { Command } from "commander";
import { type DataFlags, dataOption } from "../backup/data-option";

export function restoreCommand(): Command {
  return new Command("restore")
    .description("put a backup into a store of either engine, also while it is served")
    .argument("<file>", "a file that `rewild backup` wrote")
    .addOption(dataOption())
    .option("--replace", "discard all that the store holds")
    .action(async (file: string, { data, replace }: DataFlags & { replace?: true }) => {
      const { restore } = await import("../backup/restore.js");
      await restore(data, file, replace ?? false);
    });
}
