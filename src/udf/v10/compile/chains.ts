import type { Value } from "../../../values/value";
import type { Context } from "../context";
import type { Expression, ExpressionOf, Link } from "../syntax/nodes";
import { joinSpans, type Span } from "../syntax/source";
import { assertPresent, call, index, methodOf, select } from "./access";
import type { Evaluate, Frame } from "./scope";

export type Compile = (expression: Expression) => Evaluate;

interface Step {
  /** Undefined if the rest of the chain is to be skipped. */
  readonly run: (context: Context, frame: Frame, value: Value) => Value | undefined;
  /** An assertion runs even then. */
  readonly isAssertion?: boolean;
}

export function compileChain({ target, links }: ExpressionOf<"chain">, compile: Compile): Evaluate {
  const first = compile(target);
  const steps: Step[] = [];
  let receiver = target.span;
  for (let at = 0; at < links.length; at++) {
    const [link, next] = [links[at] as Link, links[at + 1]];
    if (link.kind === "select" && next?.kind === "call") {
      steps.push(methodCall(link, next, receiver, compile));
      receiver = next.span;
      at++;
    } else {
      steps.push(step(link, receiver, compile));
      receiver = link.kind === "assert" ? joinSpans(receiver, link.span) : link.span;
    }
  }
  return (context, frame) => {
    let value: Value | undefined = first(context, frame);
    for (const { run, isAssertion } of steps) {
      if (value !== undefined || isAssertion) value = run(context, frame, value ?? null);
    }
    return value ?? null;
  };
}

function compileArguments(
  args: readonly Expression[],
  compile: Compile,
): (context: Context, frame: Frame) => Value[] {
  const compiled = args.map(compile);
  return (context, frame) => compiled.map((arg) => arg(context, frame));
}

function step(link: Link, receiver: Span, compile: Compile): Step {
  if (link.kind === "assert") {
    const span = joinSpans(receiver, link.span);
    return { run: (context, _frame, value) => assertPresent(context, value, span), isAssertion: true };
  }
  const site = { span: link.span, receiver, optional: link.optional };
  if (link.kind === "select")
    return { run: (context, _frame, value) => select(context, value, link.name.text, site) };
  const args = compileArguments(link.args, compile);
  const operate = link.kind === "call" ? call : index;
  return { run: (context, frame, value) => operate(context, value, () => args(context, frame), site) };
}

function methodCall(
  { name, optional }: Link & { kind: "select" },
  application: Link & { kind: "call" | "index" },
  receiver: Span,
  compile: Compile,
): Step {
  const args = compileArguments(application.args, compile);
  const selection = { span: name.span, receiver, optional };
  const site = { span: application.span, receiver: name.span, optional: application.optional };
  return {
    run(context, frame, value) {
      const method = methodOf(context, value, name);
      if (method) return method.call(context.enter(site.span), value, args(context, frame));
      const callee = select(context, value, name.text, selection);
      return callee === undefined ? undefined : call(context, callee, () => args(context, frame), site, name);
    },
  };
}
