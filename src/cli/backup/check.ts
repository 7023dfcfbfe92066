import { withBackup } from "../../db/backup/file";
import { checkStore } from "../../db/check/check";
import type { Findings, Report } from "../../db/check/findings";
import { openToRead } from "../../db/existing-store";
import { describeLocation } from "../../db/location";
import { storeOn } from "../../engine/store-on";
import { counted } from "../../import/counted";
import { escapeControls } from "../../udf/v4/text/escape";
import { lastingLocation } from "./place";

export function checkData(data: string): void {
  const location = lastingLocation(data);
  const sql = openToRead(location);
  try {
    print(checkStore(storeOn(sql), { isSqlite: location.engine === "sqlite" }), describeLocation(location));
  } finally {
    sql.close();
  }
}

export function checkBackup(file: string): Promise<void> {
  return withBackup(file, (backup) => print(checkStore(storeOn(backup), { isSqlite: true }), file));
}

/** Throws if there is damage. */
function print({ damage, notes, checked }: Report, subject: string): void {
  printFindings("note", notes);
  printFindings("damage", damage);
  if (damage.count > 0) throw new Error(`${subject} is damaged: ${counted(damage.count, "problem")} found.`);
  const { databases, documents, versions, entries } = checked;
  console.log(
    `No damage in ${subject}: ${counted(databases, "database")}, ${counted(documents, "document")}, ` +
      `${counted(versions, "version")} and ${counted(entries, "index entry", "index entries")}.`,
  );
}

function printFindings(label: string, findings: Findings): void {
  for (const text of findings.shown) console.log(`${label}: ${escapeControls(text)}`);
  const rest = findings.count - findings.shown.length;
  if (rest > 0) console.log(`${label}: and ${rest.toLocaleString("en")} more.`);
}
