/** What ends each stretch of text in which brackets do not count. */
const CLOSERS = new Map([
  ["/*", /\*\//g],
  ["`", /\\.?|`/gs],
  ['"', /\\.?|"/gs],
  ["'", /\\.?|'/gs],
]);

const SIGNIFICANT = /\/[/*]|<<[-+]\w+|\w+|\S/g;

/** After one of these, an expression has yet to come. */
const WANTS_MORE = /^(if \(\)|else|[,=<>+\-*/%.&|^?:])$/;
/** A line that starts with one of these belongs to the one before it. */
const CONTINUATION = /^\s*(\??\.[^\d]|\?\?|[|&^]|else\b)/;

const COMMANDS = ["auto", "clear", "exit", "help", "v4", "v10"];

/**
 * Collects lines until they make whole statements. It goes by brackets and not by the parser's first error, or
 * the lines after a typing mistake, such as one branch of an `If`, would run as statements of their own.
 */
export class Entry {
  private readonly lines: string[] = [];
  private flattened = "";
  /** The brackets that are open. That of a condition, which a branch must follow, is `if`. */
  private readonly open: string[] = [];
  /** The mark that opened the comment or string that we are in. */
  private inside: string | undefined;
  private heredocTag: string | undefined;
  private hasHeredoc = false;
  private lastToken = "";
  /** Whether that token names a member, as in `.at(0)`. */
  private followsDot = false;
  /** A `let` of FQL v10 lasts for one query, so the entry goes on to what uses it. */
  private isInLet = false;

  get text(): string {
    return this.lines.join("\n");
  }

  /** The same statements on one line, for the history. Empty if they cannot be put on one. */
  get oneLine(): string {
    return this.hasHeredoc ? "" : this.flattened.trim();
  }

  get isEmpty(): boolean {
    return this.lines.length === 0;
  }

  get isComplete(): boolean {
    return this.open.length === 0 && this.mayEndStatement && !this.isInLet;
  }

  /** `.exit` and the like, which Fauna's shell had too. After a line of FQL, `.name` is a field. */
  commandIn(line: string): string | undefined {
    const name = /^\.([a-z_]\w*)$/.exec(line.trim())?.[1];
    if (name === undefined || this.open.length > 0 || !this.mayEndStatement) return undefined;
    return this.lastToken === "" || COMMANDS.includes(name) ? name : undefined;
  }

  /** A comment may stand between the lines of a chain. */
  isContinuedBy(line: string): boolean {
    return this.commandIn(line) === undefined && (CONTINUATION.test(line) || /^\s*\/\//.test(line));
  }

  add(line: string): void {
    const startsInString = this.isInString;
    const startsStatement =
      (this.open.at(-1) ?? "{") === "{" && this.mayEndStatement && !CONTINUATION.test(line);
    const needsSemicolon =
      startsStatement && !["", ";", "{"].includes(this.lastToken) && !/^\s*\}/.test(line);
    this.lines.push(line);
    const code = this.scan(line, startsStatement);
    if (startsInString) this.flattened += code;
    else if (code.trim() !== "") this.flattened += (needsSemicolon ? "; " : " ") + code.trimStart();
  }

  private get mayEndStatement(): boolean {
    return (this.inside ?? this.heredocTag) === undefined && !WANTS_MORE.test(this.lastToken);
  }

  private get isInString(): boolean {
    return this.inside !== undefined && this.inside !== "/*";
  }

  /** Returns the line as it must read when the next one is joined to it. */
  private scan(line: string, startsStatement: boolean): string {
    let position = 0;
    if (this.heredocTag !== undefined) {
      const [start = "", word] = /^\s*(\w*)/.exec(line) ?? [];
      if (word !== this.heredocTag) return line;
      this.heredocTag = undefined;
      position = start.length;
    }
    for (let isFirst = startsStatement; ; isFirst = false) {
      const pattern = CLOSERS.get(this.inside ?? "") ?? SIGNIFICANT;
      pattern.lastIndex = position;
      const match = pattern.exec(line);
      if (!match) break;
      const [mark] = match;
      position = pattern.lastIndex;
      if (this.inside === undefined) {
        if (mark === "//") return line.slice(0, match.index).trimEnd();
        this.readCode(mark, isFirst || this.lastToken === ";");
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

  private readCode(mark: string, startsStatement: boolean): void {
    const { open, lastToken } = this;
    if (CLOSERS.has(mark)) this.inside = mark;
    if (mark === "/*") return;
    if (startsStatement && open.length === 0) this.isInLet = mark === "let";
    this.lastToken = mark;
    if (mark.startsWith("<<")) {
      this.heredocTag = mark.slice(3);
      this.hasHeredoc = true;
    } else if ("([{".includes(mark)) {
      open.push(mark === "(" && /^(if|at)$/.test(lastToken) && !this.followsDot ? "if" : mark);
    } else if (")]}".includes(mark) && open.pop() === "if") {
      this.lastToken = "if ()";
    }
    this.followsDot = lastToken === ".";
  }
}
