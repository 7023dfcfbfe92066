import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import type { Source } from "../../udf/v10/syntax/source";
import { showPlace } from "../places";
import type { Difference } from "./compare";
import { type Definition, titleOf } from "./item";
import { type Change, lossesOf } from "./plan";
import { INDENT, printDefinition } from "./print";

/** Diffs for people to read. Each is empty if nothing changes. */

export const DIFF_FORMATS = ["semantic", "summary", "textual"] as const;
export type DiffFormat = (typeof DIFF_FORMATS)[number];

/** Finding the shortest diff takes time by the square of its length. */
const MAX_EDIT_LENGTH = 1000;

/** A line for each item that changes, and a warning for each loss of data. */
export function summaryDiff(changes: readonly Change[]): string {
  return changes.map(headingOf).join("");
}

/** The summary, with the members that change. */
export function semanticDiff(changes: readonly Change[]): string {
  return changes.map((change) => headingOf(change) + detailsOf(change)).join("\n");
}

function headingOf(change: Change): string {
  const warnings = lossesOf(change).map((loss) => `${INDENT}! This ${loss}.\n`);
  return `* ${deedOf(change)}\n${warnings.join("")}`;
}

function deedOf(change: Change): string {
  if (change.action === "remove") return `Removing ${titleOf(change.before)}`;
  const [title, place] = [titleOf(change.after), showPlace(change.after.span)];
  if (change.action === "add") return `Adding ${title} to ${place}`;
  return change.difference ? `Modifying ${title} at ${place}` : `Replacing the FQL v4 ${title} from ${place}`;
}

function detailsOf(change: Change): string {
  const whole = (mark: string, definition: Definition): string =>
    marked(INDENT + mark, printDefinition(definition));
  if (change.action === "remove") return whole("- ", change.before);
  return change.action === "modify" && change.difference
    ? showDifference(change.difference)
    : whole("+ ", change.after);
}

function showDifference({ heads, members }: Difference): string {
  const pair = (before: string | undefined, after: string | undefined): string =>
    marked(`${INDENT}- `, before) + marked(`${INDENT}+ `, after);
  const changed = members.map(({ before, after }) =>
    pair(before && INDENT + before.text, after && INDENT + after.text),
  );
  return (heads ? pair(...heads) : "") + changed.join("");
}

function marked(mark: string, text: string | undefined): string {
  return text
    ? `${text
        .replace(/\n$/, "")
        .split("\n")
        .map((line) => mark + line)
        .join("\n")}\n`
    : "";
}

/** A unified diff of the files. */
export function textualDiff(before: readonly Source[], after: readonly Source[]): string {
  const textsOf = (files: readonly Source[]): Map<string, string> =>
    new Map(files.map(({ name, text }) => [name, text]));
  const [old, next] = [textsOf(before), textsOf(after)];
  const names = [...new Set([...old.keys(), ...next.keys()])].filter(
    (name) => old.get(name) !== next.get(name),
  );
  return names
    .sort()
    .map((name) => {
      const [from, to] = [old.has(name) ? name : "/dev/null", next.has(name) ? name : "/dev/null"];
      const options = { maxEditLength: MAX_EDIT_LENGTH, headerOptions: FILE_HEADERS_ONLY };
      return (
        createTwoFilesPatch(
          from,
          to,
          old.get(name) ?? "",
          next.get(name) ?? "",
          undefined,
          undefined,
          options,
        ) ?? `--- ${from}\n+++ ${to}\n${marked("-", old.get(name))}${marked("+", next.get(name))}`
      );
    })
    .join("");
}
