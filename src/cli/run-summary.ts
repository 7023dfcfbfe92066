import { QUERY_SOURCE_NAME } from "../udf/v10/syntax/source";
import { escapeLines } from "./standard-streams";

const PLACE = /^((?:info )?at )(\*[^*]*\*):(\d+)/;
const GUTTER = /^ *(\d*) \|/;

/**
 * The `summary` of a query of FQL v10, with its places as they lie in the file. Those inside functions stay as
 * they are.
 *
 * @param firstLine that of the file on which the query starts
 */
export function reportSummary(summary: string, file = QUERY_SOURCE_NAME, firstLine = 1): string {
  const inFile = (line: string): string => String(Number(line) + firstLine - 1);
  // A tab is one column to the underline.
  const lines = summary.replaceAll("\t", " ").split(/\r?\n/);
  const width = lines.reduce((most, line) => Math.max(most, inFile(GUTTER.exec(line)?.[1] ?? "").length), 0);
  let isInQuery = false;
  const moved = lines.map((line) => {
    const [place, lead = "", source, number = ""] = PLACE.exec(line) ?? [];
    if (place === undefined) {
      if (!isInQuery) return line;
      return line.replace(GUTTER, (_all, shown: string) => `${(shown && inFile(shown)).padStart(width)} |`);
    }
    // What follows a log is its own text, and no excerpt.
    isInQuery = source === QUERY_SOURCE_NAME && lead === "at ";
    return source === QUERY_SOURCE_NAME
      ? `${lead}${file}:${inFile(number)}${line.slice(place.length)}`
      : line;
  });
  return escapeLines(moved.join("\n"));
}
