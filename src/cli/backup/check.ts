import { withBackup } from "../../db/backup/file";
import { checkStore } from "../../db/check/check";
import type { Findings, Report } from "../../db/check/findings";
import { openToRead } from "../../db/existing-store";
import { describeLocation } from "../../db/location";
import { escapeControls } from "../../udf/v4/text/escape";
import { lastingLocation } from "./place";
import { storeOn } from "./store-on";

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
  if (damage.count > 0) throw new Error(`${subject} is damaged: ${count(damage.count, "problem")} found.`);
  const { databases, documents, versions, entries } = checked;
  console.log(
    `No damage in ${subject}: ${count(databases, "database")}, ${count(documents, "document")}, ` +
      `${count(versions, "version")} and ${count(entries, "index entry", "index entries")}.`,
  );
}

function printFindings(label: string, findings: Findings): void {
  for (const text of findings.shown) console.log(`${label}: ${escapeControls(text)}`);
  const rest = findings.count - findings.shown.length;
  if (rest > 0) console.log(`${label}: and ${rest.toLocaleString("en")} more.`);
}

function count(number: number, one: string, many = `${one}s`): string {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}
