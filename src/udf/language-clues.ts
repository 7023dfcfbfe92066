import { InvalidSource } from "./v10/syntax/diagnostics";
import { parseQuery } from "./v10/syntax/parse";
import { QUERY_SOURCE_NAME } from "./v10/syntax/source";
import { FUNCTION_NAMES } from "./v4/text";

/** Telling FQL v4 from FQL v10. Parsing alone cannot: nearly every v4 text is also well-formed v10. */

const COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|$)`;
const STRINGS = ['"', "'", "`"].map(
  (mark) => String.raw`${mark}[^${mark}\\]*(?:\\[^][^${mark}\\]*)*${mark}?`,
);
const HEREDOC = String.raw`<<[-+](\w+)[^]*?(?:\n[ \t]*\1\b|$)`;
const NOT_CODE = new RegExp([COMMENT, HEREDOC, ...STRINGS].join("|"), "g");

/** FQL v10 calls modules of these names too. */
const IN_BOTH = /^(AccessProvider|Bytes|Collection|Database|Date|Function|Role|Time)$/;
const V4_ONLY = new Set(FUNCTION_NAMES.filter((name) => !IN_BOTH.test(name)));

const CALL = /\b[A-Z]\w*(?=\()/g;
const V4_KEYWORD = /\b(const|var) +\w|\bfunction *\(/g;
/** A field or a method, a projection, `if`, or a heredoc. */
const V10_MARK = /\.[a-z]|\)[ \t]*\{(?!\s*return\b)|\bif *\(|<</g;

/** What a text shows of its language, outside its strings and comments. */
export class Clues {
  readonly isBlank: boolean;
  /** `"#{…}"`, which FQL v4 would take for plain text. */
  private interpolates = false;
  private readonly forV4: number;
  private readonly forV10: number;

  constructor(private readonly text: string) {
    const code = text.replace(NOT_CODE, (part) => {
      this.interpolates ||= part.startsWith('"') && part.includes("#{");
      return part.startsWith("/") ? " " : part.startsWith("<") ? "<<" : '""';
    });
    const count = (pattern: RegExp): number => code.match(pattern)?.length ?? 0;
    this.isBlank = code.trim() === "";
    this.forV4 = count(V4_KEYWORD) + (code.match(CALL) ?? []).filter((name) => V4_ONLY.has(name)).length;
    this.forV10 = count(V10_MARK);
  }

  /** Whether it is FQL v10 even if it parses as v4. */
  get isSurelyV10(): boolean {
    return this.interpolates && this.forV4 === 0;
  }

  /** For a text that does not parse as v4. */
  get isLikelyV10(): boolean {
    return this.forV10 === this.forV4 ? this.parsesAsV10() : this.forV10 > this.forV4;
  }

  /** It has marks of both languages, or of neither. */
  get isMixed(): boolean {
    return this.forV4 > 0 === this.forV10 > 0;
  }

  parsesAsV10(): boolean {
    try {
      parseQuery({ name: QUERY_SOURCE_NAME, text: this.text });
      return true;
    } catch (error) {
      if (error instanceof InvalidSource) return false;
      throw error;
    }
  }
}
