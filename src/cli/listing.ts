import type { Command } from "commander";
import { escapeControls } from "../udf/v4/text";
import { outliveOutputReader } from "./standard-streams";

/** Lists for people and for scripts. What they show was stored by others, so none of it may steer a terminal. */

export interface ListFlags {
  readonly json?: boolean;
}

export type Row = Readonly<Record<string, string | readonly string[] | null>>;

/** A longer cell pushes only its own row out of line. */
const MAX_COLUMN_WIDTH = 40;

export function withListOptions(command: Command): Command {
  return command.option("--json", "print a JSON array in place of a table");
}

/** @param whenEmpty said on standard error in place of an empty table */
export function printList(rows: readonly Row[], { json }: ListFlags, whenEmpty: string): void {
  outliveOutputReader();
  const [first] = rows;
  if (json) console.log(asciiJson(rows));
  else if (first) console.log(table(Object.keys(first), rows));
  else console.error(whenEmpty);
}

function asciiJson(rows: readonly Row[]): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(rows, null, 2).replace(/[^\n -~]/g, escape);
}

function table(columns: readonly string[], rows: readonly Row[]): string {
  const cell = (value: Row[string] | undefined): string => escapeControls([value].flat().join(",")) || "-";
  const lines = [
    columns.map((column) => column.toUpperCase()),
    ...rows.map((row) => columns.map((column) => cell(row[column]))),
  ];
  const widths = columns.map((_, at) => {
    const widest = lines.reduce((most, line) => Math.max(most, line[at]?.length ?? 0), 0);
    return Math.min(widest, MAX_COLUMN_WIDTH);
  });
  const align = (line: string[]): string => line.map((text, at) => text.padEnd(widths[at] ?? 0)).join("  ");
  return lines.map((line) => align(line).trimEnd()).join("\n");
}
