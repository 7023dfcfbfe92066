import type { Value } from "../../../values/value";
import type { Context } from "../context";
import { Doc } from "../documents/doc";
import { invalidArgument, noSuchFunction, typeMismatch } from "../errors";
import type { Method } from "../members";
import type { ExpressionOf, Name, Operation } from "../syntax/nodes";
import { joinSpans, type Span } from "../syntax/source";
import { compare, equal } from "../values/compare";
import { Module } from "../values/runtime";
import { nullHints } from "./access";
import type { Compile } from "./chains";
import type { Evaluate, Frame } from "./scope";

type Operate = (context: Context, frame: Frame, left: Value) => Value;

const COMPARISONS = new Map<string, (order: number) => boolean>([
  ["<", (order) => order < 0],
  ["<=", (order) => order <= 0],
  [">", (order) => order > 0],
  [">=", (order) => order >= 0],
]);

/** There is no truthiness. */
export function requireBoolean(context: Context, value: Value, span: Span): boolean {
  if (typeof value !== "boolean") throw typeMismatch(context.enter(span), "Boolean", value);
  return value;
}

function operatorOf(context: Context, value: Value, { text, span }: Name): Method {
  const method = context.execution.library.membersOf(context, value).methodNamed(text);
  if (method) return method;
  throw context
    .enter(span)
    .failure(...noSuchFunction(text, value), { hints: value === null ? nullHints(context) : [] });
}

export function compileUnary({ operator, operand, span }: ExpressionOf<"unary">, compile: Compile): Evaluate {
  const evaluate = compile(operand);
  return (context, frame) => {
    const value = evaluate(context, frame);
    return operatorOf(context, value, operator).call(context.enter(span), value, []);
  };
}

export function compileBinary({ first, operations }: ExpressionOf<"binary">, compile: Compile): Evaluate {
  const start = compile(first);
  const steps = operations.map((operation, at) => {
    const left = joinSpans(first.span, (operations[at - 1]?.operand ?? first).span);
    return operate(operation, left, compile(operation.operand));
  });
  return (context, frame) => {
    let value = start(context, frame);
    for (const step of steps) value = step(context, frame, value);
    return value;
  };
}

function operate({ operator, operand: { span } }: Operation, leftSpan: Span, right: Evaluate): Operate {
  const { text } = operator;
  if (text === "&&" || text === "||") {
    const decisive = text === "||";
    return (context, frame, left) =>
      requireBoolean(context, left, leftSpan) === decisive
        ? decisive
        : requireBoolean(context, right(context, frame), span);
  }
  if (text === "??") {
    return (context, frame, left) =>
      left === null || (left instanceof Doc && !left.exists(context.enter(leftSpan), "`??`"))
        ? right(context, frame)
        : left;
  }
  if (text === "==" || text === "!=")
    return (context, frame, left) => equal(context, left, right(context, frame)) === (text === "==");
  if (text === "isa") {
    return (context, frame, left) => {
      const type = right(context, frame);
      if (!(type instanceof Module))
        throw invalidArgument(context.enter(span), "type_object", "expected a module object");
      return type.contains(left, context);
    };
  }
  const holds = COMPARISONS.get(text);
  if (holds) return (context, frame, left) => holds(compare(context, left, right(context, frame)) ?? NaN);
  return (context, frame, left) =>
    operatorOf(context, left, operator).call(context.enter(span), left, [right(context, frame)]);
}
