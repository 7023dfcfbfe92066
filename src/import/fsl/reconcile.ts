import type { Source, Span } from "../../udf/v10/syntax/source";
import { compare } from "./compare";
import { byTitle, type Definition, type Item, titleOf } from "./item";
import { INDENT, printDefinition } from "./print";
import { parseFile } from "./syntax/parse";
import { withLineFeeds } from "./upload";

const MAIN_FILE = "main.fsl";

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/**
 * The files, changed as little as may be so that they declare just these definitions. Comments stay, unless they
 * stand within a member that changed. What no file declares is added to `main.fsl`.
 */
export function reconcile(files: readonly Source[], definitions: readonly Definition[]): Source[] {
  const undeclared = byTitle(definitions);
  const texts = new Map<string, string>();
  for (const file of files) {
    const edits = parseFile(file, []).flatMap((item) => {
      const definition = undeclared.get(titleOf(item));
      undeclared.delete(titleOf(item));
      return definition ? editsFor(item, definition) : removal(item.span);
    });
    const text = edited(file.text, edits);
    // A line feed of its own keeps a push from taking the carriage returns in code for the file's line ends.
    texts.set(file.name, withLineFeeds(text) === text ? text : `${text}\n`);
  }
  if (undeclared.size > 0) {
    const parts = [texts.get(MAIN_FILE)?.trimEnd() ?? "", ...[...undeclared.values()].map(printDefinition)];
    texts.set(MAIN_FILE, `${parts.filter((part) => part !== "").join("\n\n")}\n`);
  }
  return [...texts].map(([name, text]) => ({ name, text })).sort((a, b) => (a.name < b.name ? -1 : 1));
}

function editsFor(item: Item, definition: Definition): Edit[] {
  const difference = compare(item, definition);
  if (!difference) return [];
  const { span, places } = item;
  if (difference.heads) return [{ ...span, text: printDefinition(definition) }];
  const edits: Edit[] = [];
  let added = "";
  for (const { before, after } of difference.members) {
    // A `history_days 0` has a place, although it is no member.
    const place = places.get(before?.path ?? (after?.path.length === 1 ? after.path : []));
    if (place) edits.push(after ? { ...place, text: after.text } : removal(place));
    else if (after) added += `${INDENT}${after.text}\n`;
  }
  const brace = span.end - 1;
  if (added)
    edits.push({
      start: brace,
      end: brace,
      text: (span.source.text[brace - 1] === "\n" ? "" : "\n") + added,
    });
  return edits;
}

/** What had its lines to itself takes them along. */
function removal({ source: { text }, start, end }: Span): Edit {
  let lineStart = start;
  while (text[lineStart - 1] === " " || text[lineStart - 1] === "\t") lineStart--;
  const isAlone = (lineStart === 0 || text[lineStart - 1] === "\n") && text[end] === "\n";
  return isAlone ? { start: lineStart, end: end + 1, text: "" } : { start, end, text: "" };
}

function edited(original: string, edits: readonly Edit[]): string {
  let [result, position] = ["", 0];
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    result += original.slice(position, start) + text;
    position = end;
  }
  return result + original.slice(position);
}
