import { isArray, isFields, Time, type Value } from "../../../values/value";
import { type Context, NullCause } from "../context";
import { Doc } from "../documents/doc";
import { invalidArgument, typeMismatch } from "../errors";
import { EventSource } from "../events/event-source";
import { requireStringLength } from "../limits";
import { FqlSet } from "../sets/set";
import { MapSet } from "../sets/steps";
import { error, InvalidSource } from "../syntax/diagnostics";
import type { Expression, ExpressionOf, Statement } from "../syntax/nodes";
import type { Span } from "../syntax/source";
import { display } from "../values/display";
import { Module } from "../values/runtime";
import { nullFor } from "./access";
import { compileChain } from "./chains";
import { Closure, type Code } from "./closure";
import { compileBinary, compileUnary, requireBoolean } from "./operators";
import { type Evaluate, placeholderName, Scope, THIS } from "./scope";

/** Turns a tree into closures. */

export function compile(node: Expression, scope: Scope): Evaluate {
  const inner = (child: Expression): Evaluate => compile(child, scope);
  const { span } = node;
  switch (node.kind) {
    case "literal": {
      const { value } = node;
      return value === null ? (context) => context.nullBecause(undefined, span) : () => value;
    }
    case "template":
      return template(node, scope);
    case "variable":
      return variable(node.name, span, scope);
    case "placeholder":
      return variable(placeholderName(span.start), span, scope);
    case "this":
      return variable(THIS, span, scope);
    case "tuple":
    case "array": {
      const items = node.items.map(inner);
      if (node.kind === "tuple" && items.length === 1 && items[0]) return items[0];
      return (context, frame) => items.map((item) => item(context, frame));
    }
    case "object": {
      const members = node.members.map(({ key, value }) => [key.text, inner(value)] as const);
      return (context, frame) => {
        const object = new Map<string, Value>();
        for (const [key, value] of members) object.set(key, value(context, frame));
        return object;
      };
    }
    case "block":
      return block(node, scope);
    case "if": {
      const [condition, then] = [inner(node.condition), inner(node.then)];
      const otherwise = inner(node.otherwise ?? { kind: "literal", value: null, span });
      const where = node.condition.span;
      return (context, frame) =>
        (requireBoolean(context, condition(context, frame), where) ? then : otherwise)(context, frame);
    }
    case "at":
      return at(node, scope);
    case "unsupported":
      throw new InvalidSource([error(`${node.feature} expr not supported`, span)]);
    case "lambda":
    case "shortLambda": {
      const code = compileFunction(node, scope);
      return (context, frame) => new Closure(code, frame, context.execution.hasRead);
    }
    case "unary":
      return compileUnary(node, inner);
    case "binary":
      return compileBinary(node, inner);
    case "chain":
      return compileChain(node, inner);
    case "projection": {
      const [target, code] = [inner(node.target), compileFunction(node.shape, scope)];
      return (context, frame) => {
        const value = target(context, frame);
        return project(context.enter(span), value, new Closure(code, frame, context.execution.hasRead), span);
      };
    }
  }
}

/** A lambda of either form, or else the shape of a projection. */
export function compileFunction(node: Expression, outer: Scope): Code {
  const scope = new Scope(outer);
  const isLong = node.kind === "lambda";
  const names = isLong
    ? [...node.parameters, ...(node.rest ? [node.rest] : [])].map(({ text }) => text)
    : [THIS];
  for (const name of names) scope.declare(name === "_" ? "" : name);
  const isLambda = isLong || node.kind === "shortLambda";
  const body = compile(isLambda ? node.body : node, scope);
  return {
    syntax: isLambda ? "lambda" : "shape",
    span: node.span,
    arity: { counts: [isLong ? node.parameters.length : 1], isVariadic: isLong && node.rest !== undefined },
    body,
    frameSize: scope.size,
    captures: scope.captures,
  };
}

function variable(name: string, span: Span, scope: Scope): Evaluate {
  const slot = scope.find(name);
  if (slot === undefined) {
    return (context) => {
      const value = context.execution.library.global(context, name);
      if (value === undefined)
        throw context.enter(span).failure("unbound_variable", `Unbound variable \`${name}\``);
      return value;
    };
  }
  return (context, frame) => {
    const value = frame[slot];
    if (!(value instanceof NullCause)) return value ?? context.nullBecause(undefined, span);
    context.execution.lastNull = value;
    return null;
  };
}

function block({ statements, result }: ExpressionOf<"block">, scope: Scope): Evaluate {
  const steps = statements.map((each) => statement(each, scope));
  const last = compile(result, scope);
  for (const each of statements) if (each.kind === "let") scope.forget(each.name.text);
  if (steps.length === 0) return last;
  return (context, frame) => {
    for (const step of steps) step(context, frame);
    return last(context, frame);
  };
}

function statement(node: Statement, scope: Scope): Evaluate {
  if (node.kind !== "let") return compile(node, scope);
  const value = compile(node.value, scope);
  const slot = scope.declare(node.name.text);
  return (context, frame) => (frame[slot] = value(context, frame) ?? context.execution.lastNull ?? null);
}

function template({ parts, span }: ExpressionOf<"template">, scope: Scope): Evaluate {
  const pieces = parts.map((part) => (typeof part === "string" ? () => part : compile(part, scope)));
  return (context, frame) => {
    const inside = context.enter(span);
    let text = "";
    for (const piece of pieces) {
      const added = display(inside, piece(context, frame));
      requireStringLength(inside, text.length + added.length, added.length);
      text += added;
    }
    return text;
  };
}

function at(node: ExpressionOf<"at">, scope: Scope): Evaluate {
  const [when, body] = [compile(node.time, scope), compile(node.body, scope)];
  const { span } = node.time;
  return (context, frame) => {
    const time = when(context, frame);
    if (!(time instanceof Time)) throw typeMismatch(context.enter(span), "Time", time);
    const { now } = context.gate.transaction;
    const micros = Math.max(Number(time.epochMicros), Number.MIN_SAFE_INTEGER);
    if (micros > now)
      throw invalidArgument(context.enter(span), "at_time", "cannot evaluate `at` in the future");
    return body(context.at(micros === now ? undefined : { micros, isChosen: true }), frame);
  };
}

function project(context: Context, value: Value, shape: Closure, span: Span): Value {
  if (value instanceof FqlSet) return new MapSet(context, value, shape);
  if (value instanceof EventSource) return value.followedBy(context, ["map", shape]);
  if (isArray(value)) return value.map((item) => shape.apply(context, [item]));
  if (!(value instanceof Doc))
    return isFields(value) || value instanceof Module ? shape.apply(context, [value]) : value;
  const state = value.load(context, "Projection");
  return typeof state === "string" ? nullFor(context, value, state, span) : shape.apply(context, [value]);
}
