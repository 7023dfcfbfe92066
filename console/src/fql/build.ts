import { FqlSyntaxError, parseFql } from "@server/udf/v4/text";
import { fields, isArray, isFields, type Value } from "@server/values/value";

const HOLE = "@hole";
const templates = new WeakMap<TemplateStringsArray, Value>();

/** A v4 expression. What is put in is an expression in wire form, and never becomes part of the text. */
export function fql(text: TemplateStringsArray, ...parts: Value[]): Value {
  const template =
    templates.get(text) ??
    expressionOf(text.reduce((all, piece, index) => `${all}Expr({"${HOLE}": ${index - 1}})${piece}`));
  templates.set(text, template);
  const fill = (value: Value): Value => {
    if (isArray(value)) return value.map(fill);
    if (!isFields(value)) return value;
    if (value.has(HOLE)) return parts[Number(value.get(HOLE))] ?? null;
    return new Map(Array.from(value, ([key, member]) => [key, fill(member)]));
  };
  return fill(template);
}

/** An object with keys of our own. */
export function objectOf(members: Record<string, Value | undefined>): Value {
  return fields({ object: fields(members) });
}

/** A fault in what was typed into an editor. */
export class TextError extends Error {
  constructor(
    readonly reason: string,
    readonly line: number,
    readonly column: number,
  ) {
    super(`Line ${line}, column ${column}: ${reason}`);
  }
}

/** The one expression that a text of FQL v4 holds. */
export function expressionOf(text: string): Value {
  try {
    const [first, second] = parseFql(text);
    if (first && !second) return first.expression;
    throw new TextError("Write exactly one expression.", second?.line ?? 1, second?.column ?? 1);
  } catch (error) {
    if (!(error instanceof FqlSyntaxError)) throw error;
    throw new TextError(error.message, error.location.line, error.location.column);
  }
}

/** A function to store. `Query(…)` may be left out. */
export function lambdaOf(text: string): Value {
  const expression = expressionOf(text);
  return isFields(expression) && expression.has("lambda") ? fields({ query: expression }) : expression;
}
