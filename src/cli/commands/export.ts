import { Command } from "commander";
import { escapeControls } from "../../udf/v4/text";
import { Admin, type AdminFlags, withAdminOptions } from "../admin";
import { Exporter, type ExportSummary } from "../export/exporter";
import { ExportFolder } from "../export/folder";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"];

export function exportCommand(): Command {
  return withAdminOptions(new Command("export"))
    .description("write a snapshot of a database, which push and load restore")
    .argument("<folder>", "a new or an empty folder")
    .action(run);
}

async function run(path: string, flags: AdminFlags): Promise<void> {
  const { client } = await Admin.connect(flags);
  const folder = await ExportFolder.create(path);
  const stopping = new AbortController();
  for (const signal of STOP_SIGNALS) process.once(signal, () => stopping.abort());
  try {
    report(await new Exporter(client, folder, stopping.signal).run(), folder.path);
  } catch (cause) {
    await folder.discard();
    const reason = stopping.signal.aborted ? "Interrupted." : escapeControls((cause as Error).message);
    throw new Error(`${reason} Nothing was exported.`, { cause });
  }
}

function report(summary: ExportSummary, path: string): void {
  const { time, definitionFiles, collections, documents, credentials, warnings } = summary;
  for (const warning of warnings) console.error(`warning: ${escapeControls(warning)}`);
  console.log(`Exported the database as of ${time} to ${path}.
  Definitions  ${definitionFiles.join(", ") || "none"}
  Collections  ${collections}
  Documents    ${documents}
  Credentials  ${credentials}
Not exported: keys, tokens, history and child databases.
To restore it, run \`rewild push\` and then \`rewild load\` on the folder.`);
}
