import type { AnyNode } from "acorn";
import { suggestionList } from "graphql/jsutils/suggestionList";
import { FUNCTION_NAMES } from "./built-ins";
import { FqlSyntaxError, type Place } from "./source";

/** Errors for text that is JavaScript but not FQL. Each says what to write in its place, where there is a way. */

const OPERATOR_FUNCTIONS = new Map(
  Object.entries({
    "+": "Add or Concat",
    "-": "Subtract",
    "*": "Multiply",
    "/": "Divide",
    "%": "Modulo",
    "**": "Pow",
    "==": "Equals",
    "===": "Equals",
    "!=": "Not and Equals",
    "!==": "Not and Equals",
    "<": "LT",
    "<=": "LTE",
    ">": "GT",
    ">=": "GTE",
    "&&": "And",
    "||": "Or",
    "!": "Not",
  }),
);

export function unsupported(node: AnyNode, place: Place): FqlSyntaxError {
  return new FqlSyntaxError(explain(node), place);
}

function explain(node: AnyNode): string {
  switch (node.type) {
    case "UnaryExpression":
    case "BinaryExpression":
    case "LogicalExpression": {
      const instead = OPERATOR_FUNCTIONS.get(node.operator);
      return `FQL v4 has no '${node.operator}' operator.${instead ? ` Use ${instead}.` : ""}`;
    }
    case "ConditionalExpression":
    case "IfStatement":
      return "FQL v4 has no JavaScript conditions. Use If.";
    case "MemberExpression":
    case "ChainExpression":
      return "FQL v4 has no properties or methods. Use Select to read a field.";
    case "TemplateLiteral":
      return "A template cannot hold ${...}. Use Concat or Format.";
    case "SpreadElement":
      return "FQL v4 has no '...'. Use Append or Merge.";
    case "AssignmentExpression":
      return "FQL v4 has no assignment. Use Let, or const.";
    case "SequenceExpression":
      return "These commas are outside any call. Use an array, or Do.";
    case "ArrowFunctionExpression":
    case "FunctionExpression":
    case "FunctionDeclaration":
      return "A function cannot be async or a generator.";
    case "BlockStatement":
    case "ExpressionStatement":
    case "ReturnStatement":
    case "LabeledStatement":
      return "A function's body must return one expression. To return an object, write x => ({...}).";
    case "VariableDeclarator":
      return "A declaration must have the form const name = value.";
    default:
      return "This is JavaScript, not FQL. The text is only parsed, never run.";
  }
}

const LONGEST_MISSPELLING = 40;

export function unknownFunction(name: string, place: Place): FqlSyntaxError {
  const [closest] = name.length > LONGEST_MISSPELLING ? [] : suggestionList(name, FUNCTION_NAMES);
  return new FqlSyntaxError(
    `Unknown function '${name}'.${closest ? ` Did you mean '${closest}'?` : ""}`,
    place,
  );
}

export function unknownName(name: string, place: Place): FqlSyntaxError {
  if (name === "NaN" || name === "Infinity") return new FqlSyntaxError(`JSON cannot carry ${name}.`, place);
  const hint = `Write "${name}" for a string, or Var("${name}") for a variable.`;
  return new FqlSyntaxError(`'${name}' is not defined. ${hint}`, place);
}
