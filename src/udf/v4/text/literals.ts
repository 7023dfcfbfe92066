import type { AnyNode, BinaryExpression, Literal, UnaryExpression } from "acorn";
import { isLong, parseLong } from "../../../values/value";
import { FqlSyntaxError, shift, type Place } from "./source";

export function literalValue(node: Literal, origin: Place): null | boolean | bigint | number | string {
  const { value = null } = node;
  if (node.regex ?? value instanceof RegExp) {
    throw new FqlSyntaxError("Write a regular expression as a string.", shift(origin, node.start));
  }
  if (typeof value === "number" || typeof value === "bigint") return numberValue(node, 1, origin);
  return value;
}

export function signedNumber(
  { operator, argument }: UnaryExpression,
  origin: Place,
): bigint | number | undefined {
  if (operator !== "-" && operator !== "+") return undefined;
  if (argument.type !== "Literal" || !["number", "bigint"].includes(typeof argument.value)) return undefined;
  return numberValue(argument, operator === "-" ? -1 : 1, origin);
}

/** A decimal point makes a double. Without one, a whole number that fits in 64 bits is an exact integer. */
function numberValue({ raw = "", value, start }: Literal, sign: 1 | -1, origin: Place): bigint | number {
  const double = sign * Number(value);
  if (!Number.isFinite(double)) throw new FqlSyntaxError("The number is too large.", shift(origin, start));
  if (/^0\d/.test(raw)) {
    throw new FqlSyntaxError(
      "A number must not start with 0, which JavaScript reads as octal.",
      shift(origin, start),
    );
  }
  if (raw.includes(".")) return double;
  // The driver sends 1e5 as 100000, and people write page sizes that way.
  if (/^[\d_]+e/i.test(raw)) return parseLong(String(double)) ?? double;
  const integer = BigInt(sign) * BigInt(raw.replace(/_|n$/g, ""));
  return isLong(integer) ? integer : double;
}

/** `'a\n' + 'b'`, which is how long strings are printed. */
export function joinedStrings(sum: BinaryExpression): string[] | undefined {
  const parts: string[] = [];
  let node: AnyNode = sum;
  for (; node.type === "BinaryExpression" && node.operator === "+"; node = node.left) {
    const part = plainString(node.right);
    if (part === undefined) return undefined;
    parts.push(part);
  }
  const first = plainString(node);
  return first === undefined ? undefined : [first, ...parts.reverse()];
}

/** The text of a string literal, or of a template without substitutions. */
export function plainString(node: AnyNode): string | undefined {
  if (node.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  if (node.type !== "TemplateLiteral" || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}
