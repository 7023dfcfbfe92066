/** What ends each stretch of text in which brackets do not count. */
const CLOSERS = new Map([
  ["/*", /\*\//g],
  ["`", /\\.?|`/gs],
  ['"', /\\.?|"/gs],
  ["'", /\\.?|'/gs],
]);

const SIGNIFICANT = /\/[/*]|\S/g;

/**
 * Collects lines until they make whole statements. It goes by brackets and not by the parser's first error, or
 * the lines after a typing mistake, such as one branch of an `If`, would run as statements of their own.
 */
export class Entry {
  private readonly lines: string[] = [];
  private flattened = "";
  private depth = 0;
  /** The mark that opened the comment or string that we are in. */
  private inside: string | undefined;
  private lastCharacter = "";

  get text(): string {
    return this.lines.join("\n");
  }

  /** The same statements on one line, for the history. */
  get oneLine(): string {
    return this.flattened.trim();
  }

  get isEmpty(): boolean {
    return this.lines.length === 0;
  }

  get isComplete(): boolean {
    return this.depth <= 0 && this.inside === undefined && !/[,=>+.]/.test(this.lastCharacter);
  }

  add(line: string): void {
    const startsInString = this.isInString;
    const needsSemicolon = this.isComplete && !["", ";"].includes(this.lastCharacter);
    this.lines.push(line);
    const code = this.scan(line);
    if (startsInString) this.flattened += code;
    else if (code.trim() !== "") this.flattened += (needsSemicolon ? "; " : " ") + code.trimStart();
  }

  private get isInString(): boolean {
    return this.inside !== undefined && this.inside !== "/*";
  }

  /** Returns the line as it must read when the next one is joined to it. */
  private scan(line: string): string {
    for (let position = 0; ;) {
      const pattern = CLOSERS.get(this.inside ?? "") ?? SIGNIFICANT;
      pattern.lastIndex = position;
      const match = pattern.exec(line);
      if (!match) break;
      const [mark] = match;
      position = pattern.lastIndex;
      if (this.inside === undefined) {
        if (mark === "//") return line.slice(0, match.index).trimEnd();
        this.readCode(mark);
      } else if (mark === "\\") {
        return line.slice(0, -1);
      } else if (!mark.startsWith("\\")) {
        this.inside = undefined;
      }
    }
    if (this.inside === "`") return `${line}\\n`;
    // A string left open is a mistake, which the parser will report.
    if (this.isInString) this.inside = undefined;
    return line.trimEnd();
  }

  private readCode(mark: string): void {
    if (CLOSERS.has(mark)) this.inside = mark;
    if ("([{".includes(mark)) this.depth++;
    if (")]}".includes(mark)) this.depth--;
    if (mark !== "/*") this.lastCharacter = mark;
  }
}

/** `.exit` and the like, which Fauna's shell had too. */
export function dotCommand(line: string): string | undefined {
  return /^\.([a-z_]+)$/.exec(line.trim())?.[1];
}
