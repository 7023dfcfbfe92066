import { parse, parseExpressionAt, tokenizer, type Expression, type Program } from "acorn";
import { tooDeep } from "./limits";
import { FqlSyntaxError, shift } from "./source";
import { ACORN_OPTIONS, type Piece } from "./split";

/** Acorn's trees, with its errors reworded for someone who thinks of the text as FQL. */

export function readDeclarations(piece: Piece): Program["body"] {
  return reworded(piece, () => parse(piece.text, ACORN_OPTIONS).body);
}

export function readExpression(piece: Piece): Expression {
  return reworded(piece, () => {
    const expression = parseExpressionAt(piece.text, 0, ACORN_OPTIONS);
    if (expression.end === piece.text.length) return expression;
    const { start, end } = tokenizer(piece.text.slice(expression.end), ACORN_OPTIONS).getToken();
    throw unexpectedToken(piece, expression.end + start, expression.end + end);
  });
}

interface AcornError extends SyntaxError {
  readonly pos: number;
  readonly raisedAt: number;
}

function reworded<T>(piece: Piece, read: () => T): T {
  try {
    return read();
  } catch (error) {
    // Acorn checks a first token that is a regular expression outside its own guard on the stack.
    if (error instanceof RangeError) throw tooDeep(piece.place);
    if (!(error instanceof SyntaxError && "pos" in error)) throw error;
    const { message, pos, raisedAt } = error as AcornError;
    const cause = message.replace(/ \(\d+:\d+\)$/, "");
    if (cause === "Unexpected token") throw unexpectedToken(piece, pos, raisedAt);
    if (cause.startsWith("Unexpected character")) throw unexpectedCharacter(piece, pos);
    throw new FqlSyntaxError(`${cause}.`, shift(piece.place, pos));
  }
}

const LONGEST_QUOTE = 30;

function unexpectedToken({ text, place, unclosed }: Piece, start: number, end: number): FqlSyntaxError {
  if (start >= text.length) {
    return unclosed === undefined
      ? new FqlSyntaxError("The statement ends too soon.", shift(place, start))
      : new FqlSyntaxError(`This '${text.charAt(unclosed)}' is never closed.`, shift(place, unclosed));
  }
  const token = text.slice(start, Math.min(end, start + LONGEST_QUOTE));
  const subject = /^["']/.test(token) ? "string" : `'${token}'`;
  const mayLackComma = start > 0 && /^[\w"'{]/.test(token);
  const hint = mayLackComma ? " Is a comma or a closing bracket missing before it?" : "";
  return new FqlSyntaxError(`Unexpected ${subject}.${hint}`, shift(place, start));
}

function unexpectedCharacter({ text, place }: Piece, offset: number): FqlSyntaxError {
  const isComment = text[offset] === "#" || text[offset - 1] === "#";
  if (isComment) {
    const hash = shift(place, text.lastIndexOf("#", offset));
    return new FqlSyntaxError("Unexpected '#'. A comment starts with //.", hash);
  }
  const code = text.codePointAt(offset) ?? 0;
  const character = String.fromCodePoint(code);
  const number = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  const name = /[\p{C}\p{Z}]/u.test(character) ? number : `'${character}' (${number})`;
  const hint = /[‘’‚“”„«»]/.test(character) ? " Strings take straight quotes." : "";
  return new FqlSyntaxError(`Unexpected character ${name}.${hint}`, shift(place, offset));
}
