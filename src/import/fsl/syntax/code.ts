import { isPlainName, printPath } from "../../../udf/v10/collections/paths";
import type { Expression, Type } from "../../../udf/v10/syntax/nodes";
import { readNumber } from "../../../udf/v10/syntax/numbers";
import type { Scanner } from "../../../udf/v10/syntax/scanner";
import { textOf } from "../../../udf/v10/syntax/source";
import { quote, readPlainString } from "../../../udf/v10/syntax/strings";

/** The one spelling that names, paths, types and lambdas have in a definition, however they were written. */

export function showName(name: string): string {
  return isPlainName(name) ? name : quote(name);
}

/** A path such as `.a.b`, `.a[0]` or `.["k"]`. */
export function readPath(scanner: Scanner): string {
  scanner.expect(".", "a field path, such as `.name`");
  const steps: (string | bigint)[] = [];
  do
    steps.push(
      scanner.open("[") ? readSubscript(scanner) : (scanner.word() ?? scanner.expected("identifier")).text,
    );
  while (scanner.skip(".") || scanner.sees("["));
  return printPath(steps);
}

function readSubscript(scanner: Scanner): string | bigint {
  const step = readPlainString(scanner) ?? readNumber(scanner);
  if (step === undefined || typeof step === "number") return scanner.expected("a string or an integer");
  scanner.skipLines();
  scanner.expect("]");
  return step;
}

/** The lambda that an expression is, in parentheses or not. */
export function lambdaIn(expression: Expression): Expression | undefined {
  const [inner, ...others] = expression.kind === "tuple" ? expression.items : [expression];
  return others.length === 0 && (inner?.kind === "lambda" || inner?.kind === "shortLambda")
    ? inner
    : undefined;
}

export function showType(type: Type): string {
  const list = (types: readonly Type[]): string => types.map(showType).join(", ");
  switch (type.kind) {
    case "named":
      return type.args.length === 0 ? type.name : `${type.name}<${list(type.args)}>`;
    case "literal":
      if (typeof type.value === "number") return showDouble(type.value);
      return typeof type.value === "string" ? quote(type.value) : String(type.value);
    case "nullable":
      return `${showOperand(type.base)}?`;
    case "union":
      return type.members.map(showOperand).join(" | ");
    case "intersection":
      return type.members.map(showOperand).join(" & ");
    case "tuple":
      return `[${list(type.members)}]`;
    case "object": {
      const members = type.fields.map(
        (field) =>
          `${showName(field.name.text)}: ${showType(field.type)}${field.default ? ` = ${textOf(field.default.span)}` : ""}`,
      );
      if (type.wildcard) members.push(`*: ${showType(type.wildcard)}`);
      if (type.isInterface) members.push("...");
      return members.length === 0 ? "{}" : `{ ${members.join(", ")} }`;
    }
    case "function": {
      const parameters = type.parameters.map(
        (each) =>
          `${each.name ? `${each.name.text}: ` : ""}${each.isRest ? "..." : ""}${showType(each.type)}`,
      );
      return `(${parameters.join(", ")}) => ${showType(type.result)}`;
    }
  }
}

function showOperand(type: Type): string {
  return ["union", "intersection", "function"].includes(type.kind) ? `(${showType(type)})` : showType(type);
}

function showDouble(value: number): string {
  const text = String(value).replace("Infinity", "1e999");
  return /[.e]/.test(text) ? text : `${text}.0`;
}
