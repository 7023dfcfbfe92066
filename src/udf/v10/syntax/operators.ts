import type { Name } from "./nodes";
import type { Scanner } from "./scanner";

/** Loosest first. */
const LEVELS = ["??", "||", "&&", "== != =~ !~", "> < >= <=", "isa", "|", "^", "&", "+ -", "* / %", "**"];

const PRECEDENCE = new Map(
  LEVELS.flatMap((operators, level) => operators.split(" ").map((operator) => [operator, level] as const)),
);

const ON_THE_SAME_LINE = /[=!][=~]|[<>]=?|\*\*?|[+%]|-(?!>)|\/(?!\/)|isa(?![\w'])/y;
const ON_ANY_LINE = /\?\?|\|\|?|&&?|\^/y;

/** Reads the binary operator that comes next, if it binds at least as tightly as `least`. */
export function readOperator(scanner: Scanner, least: number): { operator: Name; level: number } | undefined {
  const start = scanner.position;
  scanner.skipSpaces();
  let text = scanner.match(ON_THE_SAME_LINE);
  if (text === undefined) {
    scanner.skipLines();
    text = scanner.match(ON_ANY_LINE);
  }
  const level = PRECEDENCE.get(text ?? "") ?? -1;
  if (text === undefined || level < least) {
    scanner.position = start;
    return undefined;
  }
  const operator = { text, span: scanner.spanFrom(scanner.position - text.length) };
  scanner.skipLines();
  return { operator, level };
}
