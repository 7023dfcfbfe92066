/** One pass over an SDL before it is parsed, for what the parser would refuse needlessly or explain badly. */

/** The parser and everything after it recurse on brackets. */
const MAX_DEPTH = 32;
/** Generated names repeat declared ones, so long names would multiply. */
export const MAX_NAME_LENGTH = 255;

export interface Fault {
  readonly offset: number;
  readonly message: string;
}

export interface Scan {
  /** The source with spaces in place of what means nothing, so every position is unchanged. */
  readonly text: string;
  /** The offsets of the lines that look like the start of a definition, where parsing can resume. */
  readonly definitionStarts: readonly number[];
  /** Set when the text must not be parsed. */
  readonly fault?: Fault;
}

/** Spaces and invisible marks that come from web pages and word processors, and DOS's end-of-file mark. */
const BLANK = /[\p{White_Space}\p{Cf}\cZ]/u;
const DEFINITION_START = /(?:extend|type|input|enum|interface|union|scalar)[ \t]+[A-Za-z_]/y;

/** Without its line breaks, an SDL would silently end at its first comment. */
const LOST_LINE_BREAKS =
  "The schema has no line breaks, so this comment hides the rest of it. With curl, use --data-binary and not -d.";

export function scan(source: string): Scan {
  const blanks: number[] = [];
  const definitionStarts: number[] = [];
  let depth = 0;
  let previous: Token | undefined;
  let inExtension = false;
  const isOneLine = !/[\r\n]/.test(source);

  for (const token of tokens(source)) {
    const { text, offset } = token;
    if (text.startsWith("#")) {
      if (!isOneLine || !text.includes("}")) continue;
      return { text: source, definitionStarts, fault: { offset, message: LOST_LINE_BREAKS } };
    }
    if (text.length === 1 && BLANK.test(text)) {
      blanks.push(offset);
      continue;
    }
    if (text === "{" || text === "[" || text === "(") depth++;
    if (text === "}" || text === "]" || text === ")") depth = Math.max(0, depth - 1);
    const message = exceededLimit(text, depth);
    if (message) return { text: source, definitionStarts, fault: { offset, message } };

    if (depth === 0 && text === "extend") inExtension = true;
    if (depth === 0 && text === "}") {
      // Older GraphQL allowed `type Query {}`, which today is written without the braces.
      if (previous?.text === "{" && !inExtension) blanks.push(previous.offset, offset);
      inExtension = false;
    }
    DEFINITION_START.lastIndex = offset;
    if (token.startsLine && DEFINITION_START.test(source)) definitionStarts.push(offset);
    previous = token;
  }
  return { text: blankOut(source, blanks), definitionStarts };
}

function exceededLimit(token: string, depth: number): string | undefined {
  if (depth > MAX_DEPTH) return `Brackets are nested more than ${MAX_DEPTH} deep.`;
  return token.length > MAX_NAME_LENGTH
    ? `A name or number is longer than ${MAX_NAME_LENGTH} characters.`
    : undefined;
}

interface Token {
  /** For a string, only its opening quotes. */
  readonly text: string;
  readonly offset: number;
  readonly startsLine: boolean;
}

/** Words, strings, comments and single characters. Unlike graphql-js's lexer, it goes on after a mistake. */
function* tokens(source: string): Generator<Token> {
  const pattern = /"""|#[^\r\n]*|\w+|[^ \t,]/g;
  let startsLine = true;
  for (let match = pattern.exec(source); match; match = pattern.exec(source)) {
    const [text] = match;
    if (text === "\n" || text === "\r") startsLine = true;
    else {
      yield { text, offset: match.index, startsLine };
      startsLine &&= BLANK.test(text);
      if (text.startsWith('"')) pattern.lastIndex = endOfString(source, pattern.lastIndex, text);
    }
  }
}

function endOfString(source: string, from: number, quotes: string): number {
  const pattern = quotes === '"' ? /\\.|"|(?=[\r\n])/g : /\\"""|"""/g;
  pattern.lastIndex = from;
  for (let match = pattern.exec(source); match; match = pattern.exec(source)) {
    if (!match[0].startsWith("\\")) return pattern.lastIndex;
  }
  return source.length;
}

function blankOut(source: string, offsets: readonly number[]): string {
  if (offsets.length === 0) return source;
  const units = Buffer.from(source, "utf16le");
  for (const offset of offsets) units.writeUInt16LE(0x20, offset * 2);
  return units.toString("utf16le");
}
