import { Command } from "commander";
import { counted } from "../../import/counted";
import { OUTCOMES } from "../../import/data/protocol";
import { Admin, type AdminFlags, withAdminOptions } from "../admin";
import { findFiles } from "../load/files";
import { Loader } from "../load/loader";
import { Progress } from "../load/progress";

interface LoadFlags extends AdminFlags {
  readonly replace?: boolean;
  readonly skipConstraints?: boolean;
}

export function loadCommand(): Command {
  return withAdminOptions(new Command("load"))
    .description("load documents and passwords from an export or a driver's dump; safe to run again")
    .argument("<path...>", "files, or folders to search for .json, .jsonl and .ndjson files, gzipped or not")
    .option("--replace", "overwrite a stored document that differs, instead of reporting it")
    .option("--skip-constraints", "also load documents that break a unique or a check constraint")
    .action(load);
}

async function load(paths: string[], flags: LoadFlags): Promise<void> {
  const { client } = await Admin.connect(flags);
  const { files, skipped, hasMetadata } = await findFiles(paths);
  const progress = new Progress();
  for (const path of skipped) progress.say(`Skipped ${path}. If it holds documents, name it as an argument.`);
  if (files.length === 0 && !hasMetadata) throw new Error("No .json, .jsonl or .ndjson file was found.");
  const { replace = false, skipConstraints = false } = flags;
  const loader = new Loader(client, progress, { replace, skipConstraints });
  try {
    await loader.load(files);
  } catch (cause) {
    if (documentsOf(loader) === 0) throw cause;
    const advice = "What has been loaded is kept. Run the same command again to load the rest.";
    throw new Error(`${(cause as Error).message}\n${advice}`, { cause });
  } finally {
    progress.clear();
  }
  console.log(summaryOf(loader, files.length));
  if (loader.problems > 0) throw new Error(`${counted(loader.problems, "record")} could not be loaded.`);
}

function documentsOf({ counts }: Loader): number {
  return OUTCOMES.reduce((sum, outcome) => sum + counts[outcome], 0);
}

function summaryOf({ counts, newCollections }: Loader, files: number): string {
  const parts = OUTCOMES.filter((outcome) => counts[outcome] > 0).map(
    (outcome) => `${counted(counts[outcome], "document")} ${outcome}`,
  );
  return [
    ...(newCollections.length > 0 ? [`New collections: ${newCollections.toSorted().join(", ")}.`] : []),
    `Read ${counted(files, "file")}: ${parts.join(", ") || "no document loaded"}.`,
  ].join("\n");
}
