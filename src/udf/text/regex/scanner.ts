import type { Casing } from "./char-sets";

/** What is wrong with a pattern, in Java's words, and at which of its code points. */
export class PatternError extends Error {
  constructor(
    description: string,
    readonly index: number,
    /** Java would have taken the pattern. */
    readonly isUnsupported = false,
  ) {
    super(description);
  }
}

/** Stands for the end of the pattern. */
export const END = "";

const MAX_DEPTH = 250;

/** Reads a pattern a code point at a time, under the flags in force. */
export class Scanner {
  private readonly characters: readonly string[];
  private depth = 0;
  position = 0;
  /** The letters of the flags that are on. */
  flags: ReadonlySet<string> = new Set();

  constructor(pattern: string) {
    this.characters = Array.from(unquoted(pattern));
  }

  get casing(): Casing {
    return !this.flags.has("i") ? "exact" : this.flags.has("u") ? "unicode" : "ascii";
  }

  /** Under the flag `x` this passes over white space and comments, as all but the two raw methods do. */
  peek(): string {
    for (let inComment = false; this.flags.has("x") && this.peekRaw() !== END; this.position++) {
      const next = this.peekRaw();
      if (next === "#") inComment = true;
      else if (this.flags.has("d") ? next === "\n" : /[\n\r\x85\u2028\u2029]/.test(next)) inComment = false;
      if (!inComment && !/[ \t-\r]/.test(next)) break;
    }
    return this.peekRaw();
  }

  peekRaw(ahead = 0): string {
    return this.characters[this.position + ahead] ?? END;
  }

  take(): string {
    this.peek();
    return this.takeRaw();
  }

  takeRaw(): string {
    return this.characters[this.position++] ?? END;
  }

  skip(character: string): boolean {
    const found = this.peek() === character;
    if (found) this.position++;
    return found;
  }

  takeWhile(allowed: RegExp, most = Infinity): string {
    let taken = "";
    while (taken.length < most && allowed.test(this.peek())) taken += this.takeRaw();
    return taken;
  }

  /** Reads a group or a class. Their depth bounds every recursion over the pattern. */
  nested<T>(read: () => T): T {
    if (++this.depth > MAX_DEPTH) this.unsupported(`nesting deeper than ${MAX_DEPTH} levels`);
    const result = read();
    this.depth--;
    return result;
  }

  /** The fault lies in the character taken last. */
  fail(description: string): never {
    throw new PatternError(description, this.position - 1);
  }

  unsupported(what: string): never {
    throw new PatternError(what, this.position - 1, true);
  }
}

/** Rewrites each `\Q…\E` with escapes. A leading digit is escaped too, or it might extend what comes before. */
function unquoted(pattern: string): string {
  return pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted: string | undefined) =>
    quoted === undefined ? whole : quoted.replace(/[^\da-z\x80-\uffff]/gi, "\\$&").replace(/^\d/, "\\x3$&"),
  );
}
