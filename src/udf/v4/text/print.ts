import { isArray, isFields, type Value } from "../../../values/value";
import { printKey, quote } from "./escape";
import { printScalar, printTagged, unwrapObject } from "./print-inline";

/** Fauna's shell printed with Node's `util.inspect`. Browsers lack it, so its layout rules are followed here. */

const WIDTH = 80;
const INDENT = 2;
const SEPARATOR = ", ";
/** An array or object with this many levels inside it never shares one line. */
const MAX_LEVELS_ON_A_LINE = 3;
const MAX_UNGROUPED_ITEMS = 6;
const MAX_COLUMNS = 12;
const MAX_UNSPLIT_STRING = 16;
/** Each `+` counts as a level of nesting when the text is pasted back. */
const MAX_STRING_LINES = 100;

interface Block {
  readonly text: string;
  /** How many arrays and objects lie within each other, along the last such member. */
  readonly levels: number;
}

/** The `resource` of a response as Fauna's shell printed it, though never cut short. It can be pasted back. */
export function printResult(resource: Value): string {
  return layOut(resource, 0).text;
}

function layOut(value: Value, indent: number): Block {
  if (typeof value === "string") return { text: layOutString(value, indent), levels: 0 };
  if (isArray(value)) {
    const items = value.map((item) => layOut(item, indent + INDENT));
    const areNumbers = value.every((item) => typeof item === "bigint" || typeof item === "number");
    return enclose("[", "]", items, indent, inColumns(items, indent, areNumbers));
  }
  if (!isFields(value)) return { text: printScalar(value), levels: 0 };
  const tagged = printTagged(value);
  if (tagged !== undefined) return { text: tagged, levels: 0 };
  const members = Array.from(unwrapObject(value), ([key, member]) => {
    const { text, levels } = layOut(member, indent + INDENT);
    return { text: `${printKey(key, quoteKey)}: ${text}`, levels };
  });
  return enclose("{", "}", members, indent, undefined);
}

function enclose(
  open: string,
  close: string,
  blocks: Block[],
  indent: number,
  rows: string[] | undefined,
): Block {
  if (blocks.length === 0) return { text: open + close, levels: 0 };
  const texts = blocks.map(({ text }) => text);
  const inner = blocks.findLast(({ levels }) => levels > 0)?.levels ?? 0;
  // The rest of the line, such as a key before the bracket, is guessed at.
  const width = texts.reduce((sum, text) => sum + text.length + SEPARATOR.length, indent + 11);
  const fits =
    !rows && inner < MAX_LEVELS_ON_A_LINE && width <= WIDTH && !texts.some((it) => it.includes("\n"));
  const margin = `\n${" ".repeat(indent + INDENT)}`;
  const text = fits
    ? `${open} ${texts.join(SEPARATOR)} ${close}`
    : `${open}${margin}${(rows ?? texts).join(`,${margin}`)}\n${" ".repeat(indent)}${close}`;
  return { text, levels: inner + 1 };
}

/** Many short items of similar length go in a table that is roughly square. */
function inColumns(items: Block[], indent: number, alignRight: boolean): string[] | undefined {
  if (items.length <= MAX_UNGROUPED_ITEMS) return undefined;
  const cells = items.map(({ text }) => text.length + SEPARATOR.length);
  const total = cells.reduce((sum, cell) => sum + cell);
  const widest = cells.reduce((most, cell) => Math.max(most, cell));
  if (widest * 3 + indent >= WIDTH || (total / widest <= 5 && widest > 8)) return undefined;

  const typical = Math.max(widest - 3 - Math.sqrt(widest - total / cells.length), 1);
  const square = Math.round(Math.sqrt(2.5 * typical * cells.length) / typical);
  const count = Math.min(square, Math.floor((WIDTH - indent) / widest), MAX_COLUMNS);
  if (count <= 1) return undefined;

  const widths = new Array<number>(count).fill(0);
  for (const [index, { text }] of items.entries()) {
    widths[index % count] = Math.max(widths[index % count] ?? 0, text.length);
  }
  return Array.from({ length: Math.ceil(items.length / count) }, (_, row) => {
    const padded = items.slice(row * count, (row + 1) * count).map(({ text }, column) => {
      const width = widths[column] ?? 0;
      return alignRight
        ? text.padStart(width) + SEPARATOR
        : (text + SEPARATOR).padEnd(width + SEPARATOR.length);
    });
    return padded.join("").trimEnd().slice(0, -1);
  });
}

function layOutString(text: string, indent: number): string {
  const isLong = text.length > MAX_UNSPLIT_STRING && text.length > WIDTH - indent - 4;
  const lines = isLong ? text.split(/(?<=\n)/, MAX_STRING_LINES + 1) : [text];
  if (lines.length > MAX_STRING_LINES) return quoteData(text);
  return lines.map(quoteData).join(` +\n${" ".repeat(indent + INDENT)}`);
}

/** In the first kind of quotes that needs no escape. */
function quoteData(text: string): string {
  const needsBackticks = text.includes("'") && text.includes('"');
  return needsBackticks && !/`|\$\{/.test(text) ? quote(text, "`") : quoteKey(text);
}

/** Node puts a key in backticks too, but that does not parse. */
function quoteKey(text: string): string {
  return quote(text, text.includes("'") && !text.includes('"') ? '"' : "'");
}
