import { tokenizer, tokTypes as types, type Options, type Token, type TokenType } from "acorn";
import { MAX_NESTING, tooDeep } from "./limits";
import { shift, type Place } from "./source";

export const ACORN_OPTIONS: Options = { ecmaVersion: 2023, preserveParens: true };

/** The text of one statement. */
export interface Piece {
  readonly text: string;
  readonly place: Place;
  readonly isDeclaration: boolean;
  /** The offset in `text` of the innermost bracket that is left open. */
  readonly unclosed: number | undefined;
}

const OPENERS = new Set([types.parenL, types.bracketL, types.braceL, types.dollarBraceL]);
const CLOSERS = new Set([types.parenR, types.bracketR, types.braceR]);
const OPERANDS = new Set([
  types.name,
  types.num,
  types.string,
  types.template,
  types._true,
  types._false,
  types._null,
]);
const CONTINUATIONS = new Set([types.dot, types.eq, types.arrow]);
const DECLARATION = /^(const|let|var|function)\b/;

/**
 * Cuts text at each semicolon, comma or line break between statements. JavaScript's own rules would not do:
 * they take `{` to start a block, and `[` on a new line to index the line before.
 */
export function* splitStatements(text: string, start: Place): Generator<Piece> {
  const tokens = tokenizer(text, ACORN_OPTIONS);
  let statement: Statement | undefined;
  for (let end = 0; ;) {
    const token = nextToken(tokens);
    if (!token) {
      // The parser meets the same fault, unless it finds an earlier one.
      yield (statement ?? new Statement(text, start, end)).piece(text.length);
      return;
    }
    const isSeparator = token.type === types.semi || token.type === types.comma;
    if (statement && (token.type === types.eof || statement.endsBefore(token))) {
      yield statement.piece(end);
      statement = undefined;
    }
    if (token.type === types.eof) return;
    if (!isSeparator) statement ??= new Statement(text, start, token.start);
    statement?.add(token);
    end = token.end;
  }
}

function nextToken(tokens: { getToken(): Token }): Token | undefined {
  try {
    return tokens.getToken();
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}

class Statement {
  private readonly isDeclaration: boolean;
  private readonly open: { readonly token: Token; readonly nesting: number }[] = [];
  /** How deep acorn will recurse: open brackets, and the operators since the last comma within each. */
  private nesting = 0;
  private last: Token | undefined;
  /** Between the word `function` and its `{`. */
  private awaitsBody = false;

  constructor(
    private readonly text: string,
    private readonly origin: Place,
    private readonly start: number,
  ) {
    this.isDeclaration = DECLARATION.test(text.slice(start, start + "function ".length));
  }

  add(token: Token): void {
    const { type } = token;
    const innermost = this.open.at(-1);
    if (!innermost && type === types._function) this.awaitsBody = true;
    if (!innermost && type === types.braceL) this.awaitsBody = false;
    if (CLOSERS.has(type) || (type === types.backQuote && innermost?.token.type === type)) {
      this.nesting = this.open.pop()?.nesting ?? 0;
    } else if (OPENERS.has(type) || type === types.backQuote) {
      this.open.push({ token, nesting: this.nesting++ });
    } else if (type === types.comma) {
      this.nesting = innermost ? innermost.nesting + 1 : 0;
    } else if (!OPERANDS.has(type) && type !== types.dot) {
      this.nesting++;
    }
    if (this.nesting > MAX_NESTING) throw tooDeep(shift(this.origin, token.start));
    this.last = token;
  }

  endsBefore({ type, start }: Token): boolean {
    const { text, last } = this;
    if (this.open.length > 0 || !last) return false;
    if (type === types.semi) return true;
    if (type === types.comma) return !this.isDeclaration;
    if (!endsOperand(last.type) || !/[\n\r]/.test(text.slice(last.end, start))) return false;
    if (type === types.parenL) return last.type !== types.name;
    if (type === types.braceL) return !this.awaitsBody;
    return !CONTINUATIONS.has(type) && text[start] !== "+";
  }

  piece(end: number): Piece {
    const unclosed = this.open.at(-1)?.token.start;
    return {
      text: this.text.slice(this.start, end),
      place: shift(this.origin, this.start),
      isDeclaration: this.isDeclaration,
      unclosed: unclosed === undefined ? undefined : unclosed - this.start,
    };
  }
}

function endsOperand(type: TokenType): boolean {
  return OPERANDS.has(type) || CLOSERS.has(type) || type === types.backQuote;
}
