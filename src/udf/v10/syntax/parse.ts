import { error, hint, InvalidSource } from "./diagnostics";
import { ExpressionParser } from "./expressions";
import type { Expression, ExpressionOf, Type } from "./nodes";
import { Scanner } from "./scanner";
import type { Source } from "./source";
import { TypeParser } from "./types";

/** The ways to read a whole source. Each throws `InvalidSource`. */

export function parseWith<Result>(source: Source, read: (parser: ExpressionParser) => Result): Result {
  const scanner = new Scanner(source);
  scanner.skipLines();
  const result = read(new ExpressionParser(scanner));
  scanner.finish();
  return result;
}

export function parseQuery(source: Source): Expression {
  return parseWith(source, (parser) => parser.block(parser.scanner.position, "query"));
}

/** The body of a function, a predicate or a computed field. A short lambda needs its parentheses. */
export function parseLambda(source: Source): ExpressionOf<"lambda" | "shortLambda"> {
  const block = parseQuery(source);
  const only = block.kind === "block" && block.statements.length === 0 ? block.result : undefined;
  if (only?.kind === "lambda") return only;
  const [inner, ...others] = only?.kind === "tuple" ? only.items : [];
  if (inner?.kind === "shortLambda" && others.length === 0) return inner;
  const span = { source, start: 0, end: source.text.length };
  const notes = only ? [{ ...hint("Declare a lambda.", { ...span, end: 0 }), suggestion: "() => " }] : [];
  throw new InvalidSource([
    {
      ...error("Body must be a lambda expression.", span, ...notes),
      annotation: "Expression is not a lambda.",
    },
  ]);
}

/** The signature of a field. Those of its own fields may have defaults. */
export function parseFieldType(source: Source): Type {
  return parseWith(source, (parser) => new TypeParser(parser.scanner, () => parser.expression()).type());
}
