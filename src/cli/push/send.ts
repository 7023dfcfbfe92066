import { counted } from "../../import/counted";
import type { Report } from "../../import/project/report";
import type { Client, Refused } from "../client";
import { escapeLines } from "../standard-streams";
import type { Folder } from "./folder";

export interface PushOptions {
  readonly dryRun?: boolean;
  readonly allowDataLoss?: boolean;
  readonly seed?: boolean;
}

/** Prints the changes to standard output, and all else to standard error. False if the push was refused. */
export async function sendFolder(client: Client, folder: Folder, options: PushOptions): Promise<boolean> {
  const answer = await post(client, folder, options);
  const tell = (label: string, lines: readonly string[]): void => {
    for (const line of lines) console.error(escapeLines(`${label}: ${line}`));
  };
  tell("note", [...folder.notes, ...("notes" in answer ? answer.notes : [])]);
  if (!("changes" in answer)) {
    const message = answer.error.message.replaceAll("\t", " ");
    console.error(escapeLines(message.startsWith("error:") ? message : `error: ${message}`));
    console.error("Nothing was changed.");
    return false;
  }

  const { changes, warnings, losses, duplicates, secrets } = answer;
  const obstacles = [
    ...(options.allowDataLoss ? [] : listed("This destroys data, which takes --allow-data-loss:", losses)),
    ...(options.seed
      ? []
      : listed("This may repeat documents. Pass --seed to run it, or --ignore its file:", duplicates)),
  ];
  if ("error" in answer) {
    tell("error", obstacles);
    console.error("Nothing was changed.");
    return false;
  }
  for (const change of changes) console.log(escapeLines(change));
  for (const secret of secrets) console.log(`secret of a new key, shown only now: ${secret}`);
  tell("warning", [
    ...warnings,
    ...(options.allowDataLoss ? listed("This destroys data:", losses) : []),
    ...obstacles,
  ]);
  const count = counted(changes.length, "change");
  if (changes.length === 0) console.log("Up to date.");
  else console.log(options.dryRun ? `Dry run: ${count} not applied.` : `Pushed ${count}.`);
  return true;
}

function listed(heading: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : [[heading, ...items].join("\n  ")];
}

async function post(
  client: Client,
  { files }: Folder,
  { dryRun = false, allowDataLoss = false, seed = false }: PushOptions,
): Promise<Report | Refused> {
  const form = new FormData();
  for (const { name, bytes } of files) form.append(name, new Blob([Buffer.from(bytes)]));
  const upload = new Response(form);
  return client.call<Report>(
    `/push?dry_run=${dryRun}&allow_data_loss=${allowDataLoss}&seed=${seed}`,
    "changes",
    {
      body: Buffer.from(await upload.arrayBuffer()),
      headers: Object.fromEntries(upload.headers),
    },
  );
}
