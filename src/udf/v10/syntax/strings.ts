import { error } from "./diagnostics";
import type { Scanner } from "./scanner";

/** Control characters, and those that can make text look other than it is, must be written as escapes. */
const HIDDEN = String.raw`\x00-\x08\x0e-\x1f\x7f\u2000-\u200f\u2028-\u202f\u2060-\u206f\ufeff\ufff0-\uffff`;
const HIDDEN_CHARACTER = new RegExp(`[${HIDDEN}]`, "g");
const QUOTED_TEXT = new RegExp(String.raw`[^${HIDDEN}\\"'#]+|["'#]`, "y");
const HEREDOC_TEXT = new RegExp(String.raw`[^${HIDDEN}\r\n#]+|#`, "y");
const LINE_BREAKS = /[\r\n]+/y;
const INDENT = /[ \t]*/y;

const ESCAPES = new Map(
  Object.entries({
    "\\": "\\",
    "0": "\0",
    "'": "'",
    '"': '"',
    n: "\n",
    r: "\r",
    v: "\v",
    t: "\t",
    b: "\b",
    f: "\f",
    "#": "#",
  }),
);
const CODE_ESCAPE = /x[\da-fA-F]{2}|u[\da-fA-F]{4}|u\{[\da-fA-F]{1,6}\}/y;
const ESCAPED = new Map([...ESCAPES].map(([code, character]) => [character, `\\${code}`]));

/** A literal that reads back as `text`. */
export function quote(text: string): string {
  const escaped = text
    .replace(/[\\\0'"\n\r\v\t\b\f#]/g, (character) => ESCAPED.get(character) ?? character)
    .replace(HIDDEN_CHARACTER, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `"${escaped}"`;
}

/** A string of any form, or undefined if none comes next. `inner` reads what stands between `#{` and `}`. */
export function readString<Inner>(scanner: Scanner, inner: () => Inner): (string | Inner)[] | undefined {
  if (scanner.skip("'")) return readQuoted<Inner>(scanner, "'", undefined);
  if (scanner.skip('"')) return readQuoted(scanner, '"', inner);
  if (scanner.skip("<<-")) return readHeredoc<Inner>(scanner, undefined);
  return scanner.skip("<<+") ? readHeredoc(scanner, inner) : undefined;
}

/** A string in either kind of quotes, in which `#{` means nothing. */
export function readPlainString(scanner: Scanner): string | undefined {
  const mark = scanner.next;
  if (mark !== "'" && mark !== '"') return undefined;
  scanner.position++;
  return readQuoted<never>(scanner, mark, undefined).join("");
}

function readQuoted<Inner>(
  scanner: Scanner,
  mark: string,
  inner: (() => Inner) | undefined,
): (string | Inner)[] {
  const parts: (string | Inner)[] = [];
  while (!scanner.skip(mark)) {
    if (scanner.skip("\\")) append(parts, readEscape(scanner));
    else append(parts, readPart(scanner, QUOTED_TEXT, inner) ?? scanner.expected(`\`${mark}\``));
  }
  return parts;
}

function readPart<Inner>(
  scanner: Scanner,
  text: RegExp,
  inner: (() => Inner) | undefined,
): string | Inner | undefined {
  scanner.count();
  if (!inner || !scanner.open("#{")) return scanner.match(text);
  const part = inner();
  scanner.skipLines();
  scanner.expect("}");
  return part;
}

function append<Inner>(parts: (string | Inner)[], part: string | Inner): void {
  const last = parts.at(-1);
  if (typeof part === "string" && typeof last === "string") parts[parts.length - 1] = last + part;
  else parts.push(part);
}

function readEscape(scanner: Scanner): string {
  const start = scanner.position - 1;
  scanner.count();
  const simple = ESCAPES.get(scanner.next);
  if (simple !== undefined) {
    scanner.position++;
    return simple;
  }
  const digits = scanner.match(CODE_ESCAPE) ?? scanner.expected("escape code");
  const code = parseInt(digits.replace(/[xu{}]/g, ""), 16);
  const refuse = (annotation: string): never =>
    scanner.fail({ ...error("Invalid escape", scanner.spanFrom(start)), annotation });
  if (code > 0x10ffff) refuse("outside of valid unicode range");
  if (code >= 0xd800 && code <= 0xdfff) refuse("surrogates are disallowed");
  return String.fromCodePoint(code);
}

function readHeredoc<Inner>(scanner: Scanner, inner: (() => Inner) | undefined): (string | Inner)[] {
  scanner.skipSpaces();
  const tag = (scanner.word() ?? scanner.expected("identifier")).text;
  scanner.skipSpaces();
  if (!scanner.match(LINE_BREAKS)) scanner.expected("a line break");
  const lines: { indent: string; parts: (string | Inner)[] }[] = [];
  let common = Infinity;
  for (let indent; (indent = scanner.match(INDENT) ?? ""), !scanner.keyword(tag);) {
    const parts: (string | Inner)[] = [];
    for (let part; (part = readPart(scanner, HEREDOC_TEXT, inner)) !== undefined;) append(parts, part);
    append(parts, scanner.match(LINE_BREAKS) ?? scanner.expected(`\`${tag}\``));
    lines.push({ indent, parts });
    common = Math.min(common, indent.length);
  }
  const result: (string | Inner)[] = [];
  for (const { indent, parts } of lines)
    for (const part of [indent.slice(common), ...parts]) append(result, part);
  return result;
}
