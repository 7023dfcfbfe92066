import { type Diagnostic, error, hint, InvalidSource } from "./diagnostics";
import type { Name } from "./nodes";
import type { Source, Span } from "./source";

const KEYWORDS = new Set("if else at match case let null true false isa join on of".split(" "));

const WORD = /[a-zA-Z_][\w']*/y;
const COMMENT_MARK = /\/\*|\*\//g;
const LINE_COMMENT = /\/\/[^\n]*/y;

const MAX_NESTING = 500;
/** A character or two can make a node of some hundred bytes. */
const MAX_TOKENS = 1_000_000;
const MAX_ERRORS = 100;

/**
 * Reads the tokens of FQL and FSL. Line breaks mean different things in different places, so it skips white space
 * only when asked to. A parser may look ahead by putting `position` back, but never across a nested construct,
 * which keeps its time linear.
 */
export class Scanner {
  position = 0;
  readonly text: string;
  private depth = 0;
  private tokens = 0;
  private gapStart = -1;
  private gapEnd = -1;
  private readonly errors: Diagnostic[] = [];

  constructor(readonly source: Source) {
    this.text = source.text;
  }

  /** The next character, or the empty string at the end. */
  get next(): string {
    return this.text.charAt(this.position);
  }

  /** Call it for whatever takes memory and has no span of its own. */
  count(): void {
    if (++this.tokens === MAX_TOKENS) this.failHere("The source is too long. Pass large values as arguments");
  }

  spanFrom(start: number, end = this.position): Span {
    this.count();
    return { source: this.source, start, end };
  }

  sees(token: string): boolean {
    return this.text.startsWith(token, this.position);
  }

  skip(token: string): boolean {
    const found = this.sees(token);
    if (found) this.position += token.length;
    return found;
  }

  /** Skips a token that something must follow, and any white space after it. */
  open(token: string): boolean {
    const found = this.skip(token);
    if (found) this.skipLines();
    return found;
  }

  expect(token: string, expected = `\`${token}\``): void {
    if (!this.skip(token)) this.expected(expected);
  }

  expectOpen(token: string, expected?: string): void {
    this.expect(token, expected);
    this.skipLines();
  }

  /** @param pattern sticky */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) return undefined;
    return this.text.slice(this.position, (this.position = pattern.lastIndex));
  }

  /** Any word, a keyword too. */
  word(): Name | undefined {
    const start = this.position;
    const text = this.match(WORD);
    return text === undefined ? undefined : { text, span: this.spanFrom(start) };
  }

  keyword(text: string): boolean {
    const start = this.position;
    if (this.sees(text) && this.match(WORD) === text) return true;
    this.position = start;
    return false;
  }

  identifier(): Name {
    return this.checkIdentifier(this.word() ?? this.expected("identifier"));
  }

  checkIdentifier(name: Name): Name {
    return KEYWORDS.has(name.text) ? this.refuseKeyword(name) : name;
  }

  refuseKeyword({ text, span }: Name): never {
    return this.fail({ ...error("Invalid identifier", span), annotation: `\`${text}\` is a keyword` });
  }

  /** Spaces, tabs and block comments. */
  skipSpaces(): void {
    for (;;) {
      const { next } = this;
      if (next === " " || next === "\t") this.position++;
      else if (next === "/" && this.sees("/*")) this.skipBlockComment();
      else return;
    }
  }

  /** All white space and comments. */
  skipLines(): void {
    // Every open construct looks past the same gap to see whether it goes on.
    if (this.position !== this.gapStart) {
      const start = this.position;
      do this.skipSpaces();
      while (this.skipLineEnd());
      if (this.position === start) return;
      [this.gapStart, this.gapEnd] = [start, this.position];
    }
    this.position = this.gapEnd;
  }

  /** What parts two statements: line breaks and semicolons. Returns whether there was any. */
  skipSeparator(): boolean {
    let found = false;
    this.skipSpaces();
    while (this.skip(";") || this.skipLineEnd()) {
      found = true;
      this.skipSpaces();
    }
    return found;
  }

  private skipLineEnd(): boolean {
    return (
      this.skip("\n") || this.skip("\r") || (this.next === "/" && this.match(LINE_COMMENT) !== undefined)
    );
  }

  private skipBlockComment(): void {
    COMMENT_MARK.lastIndex = this.position;
    let open = 0;
    do {
      const mark = COMMENT_MARK.exec(this.text);
      this.position = mark ? COMMENT_MARK.lastIndex : this.text.length;
      if (!mark) this.expected("`*/`");
      open += mark[0] === "/*" ? 1 : -1;
    } while (open > 0);
  }

  /** Items parted by commas, through the closing token. A comma may follow the last. */
  list<Item>(close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.skip(close)) {
      items.push(item());
      this.skipLines();
      if (!this.open(",") && !this.sees(close)) this.expected([`\`${close}\``, "`,`"].sort().join(" or "));
    }
    return items;
  }

  /** Everything that can contain itself is read through this. */
  nested<Result>(read: () => Result): Result {
    if (++this.depth > MAX_NESTING) this.failHere(`Nesting is deeper than ${MAX_NESTING} levels`);
    const result = read();
    this.depth--;
    return result;
  }

  /** Notes a fault after which reading can go on. */
  report(diagnostic: Diagnostic): void {
    if (this.errors.push(diagnostic) === MAX_ERRORS) throw new InvalidSource(this.errors);
  }

  reportDuplicates(names: readonly Name[], message: string, note: string): void {
    const seen = new Map<string, Span>();
    for (const { text, span } of names) {
      const original = seen.get(text);
      if (original) this.report(error(message, span, hint(note, original)));
      else seen.set(text, span);
    }
  }

  fail(diagnostic: Diagnostic): never {
    throw new InvalidSource([...this.errors, diagnostic]);
  }

  failHere(message: string, ...notes: Diagnostic[]): never {
    return this.fail(error(message, this.spanFrom(this.position, this.position + 1), ...notes));
  }

  /** Where a fault has been noted already, this one is likely to be its echo. */
  expected(what: string): never {
    if (this.errors.length > 0) throw new InvalidSource(this.errors);
    return this.failHere(`Expected ${what}`);
  }

  /** Call it last: it throws if text is left over or any fault was noted. */
  finish(): void {
    this.skipLines();
    if (this.next !== "" || this.errors.length > 0) this.expected("end-of-input");
  }
}
