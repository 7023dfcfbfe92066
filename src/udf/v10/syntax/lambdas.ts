import type { Expression, Name } from "./nodes";
import type { Scanner } from "./scanner";

/** What could be the head of a lambda. It is one only if an arrow follows. */
export function readParameters(scanner: Scanner): { parameters: Name[]; rest: Name | undefined } | undefined {
  const only = scanner.word();
  if (only) return { parameters: [only], rest: undefined };
  if (!scanner.open("(")) return undefined;
  const parameters: Name[] = [];
  for (let name; (name = scanner.word());) {
    parameters.push(name);
    scanner.skipLines();
    if (!scanner.open(",")) break;
  }
  const rest = scanner.open("...") ? scanner.identifier() : undefined;
  scanner.skipLines();
  return scanner.skip(")") ? { parameters, rest } : undefined;
}

/** The body of a short lambda, also of one in parentheses. */
export function shortBodyOf(expression: Expression): Expression | undefined {
  if (expression.kind === "shortLambda") return expression.body;
  if (expression.kind !== "tuple" || expression.items.length !== 1) return undefined;
  const [item] = expression.items;
  return item?.kind === "shortLambda" ? { ...expression, items: [item.body] } : undefined;
}

/** Whatever is built on a short lambda becomes part of its body. */
export function around(operand: Expression, build: (operand: Expression) => Expression): Expression {
  const inner = shortBodyOf(operand);
  const body = build(inner ?? operand);
  return inner ? { kind: "shortLambda", body, span: body.span } : body;
}
