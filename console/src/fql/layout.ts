import type { Value } from "@server/values/value";
import { literalOf } from "./values";

/** Breaks the one-line text of a value into indented lines, at its brackets and commas. */

interface Group {
  readonly open: string;
  close: string;
  /** What lies between the commas. */
  readonly items: Piece[][];
  width: number;
}
type Piece = string | Group;

const WIDTH = 76;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|, |[()[\]{}]|[^"()[\]{},]+|./g;

/** The outermost object of a document has each field on a line of its own. */
export function sourceOf(value: Value): string {
  return parse(literalOf(value))
    .map((piece) => layOut(piece, "", WIDTH, typeof piece !== "string" && piece.open === "{"))
    .join("");
}

function parse(text: string): Piece[] {
  const root: Group = { open: "", close: "", items: [[]], width: 0 };
  const open = [{ group: root, start: 0 }];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const { group, start } = open.at(-1) ?? { group: root, start: 0 };
    if (token === ", ") group.items.push([]);
    else if (/^[)\]}]$/.test(token)) {
      Object.assign(group, { close: token, width: index + 1 - start });
      open.pop();
    } else if (/^[([{]$/.test(token)) {
      const inner: Group = { open: token, close: "", items: [[]], width: 0 };
      group.items.at(-1)?.push(inner);
      open.push({ group: inner, start: index });
    } else group.items.at(-1)?.push(token);
  }
  return root.items.flat();
}

function layOut(piece: Piece, indent: string, room: number, mustBreak = false): string {
  if (typeof piece === "string") return piece;
  const { open, close, items, width } = piece;
  const isLoneString =
    items.length === 1 && open === "(" && items.flat().every((it) => typeof it === "string");
  if (width === 2 || isLoneString || (width <= room && !mustBreak)) {
    const flat = items.map((item) => item.map((each) => layOut(each, "", Infinity)).join("")).join(", ");
    return open === "{" && flat ? `{ ${flat} }` : open + flat + close;
  }
  // A lone argument shares the lines of the call's brackets.
  const [only, second] = items;
  if (open === "(" && only && !second) return `(${only.map((each) => layOut(each, indent, 0)).join("")})`;
  const inner = `${indent}  `;
  const lines = items.map((item) =>
    item.reduce<string>((line, each) => line + layOut(each, inner, WIDTH - line.length), inner),
  );
  return `${open}\n${lines.join(",\n")}\n${indent}${close}`;
}
