import type { Fields, Value } from "../../../values/value";
import { isAtLeast } from "../api-version";
import { checked } from "../casts";
import { type Context, PURE, requireEffect } from "../context";
import { anchor, type Path, pathTo } from "../failure";
import type { Form } from "../form";
import { FqlSet } from "../sets/set";
import { measure, noteSet } from "../values/size";
import { compileLambda, isLambdaSyntax } from "./lambdas";
import { type Compiler, type Frame, greatestEffect, type Node } from "./node";

interface Argument extends Pick<Node, "effect"> {
  readonly name: string;
  /** Adds its size to `total`. */
  readonly evaluate: (context: Context, frame: Frame, total: { size: number }) => unknown;
}

/** A call of a built-in function. Its arguments are measured here, so no function meets a value without bounds. */
export function compileCall(compiler: Compiler, form: Form, wire: Fields, path: Path): Node {
  const args: Argument[] = [];
  for (const parameter of form.parameters) {
    const given = wire.get(parameter.key);
    if (given !== undefined)
      args.push(compileArgument(compiler, parameter, given, pathTo(path, parameter.key)));
  }
  const { effect, run, staticEffect } = form;
  return {
    effect: staticEffect ?? greatestEffect(args, effect),
    run(context, frame) {
      try {
        if (effect !== PURE) requireEffect(context, effect);
        const values: Record<string, unknown> = {};
        const total = { size: 0 };
        for (const { name, evaluate } of args) values[name] = evaluate(context, frame, total);
        const result = run(values, context);
        if (result instanceof FqlSet) noteSet(result, total.size);
        return result;
      } catch (error) {
        throw anchor(error, path);
      }
    },
  };
}

function compileArgument(
  compiler: Compiler,
  parameter: Form["parameters"][number],
  wire: Value,
  path: Path,
): Argument {
  const { name, cast, lambda, deferred } = parameter;
  if (!cast || (lambda && isLambdaSyntax(wire))) {
    const { effect, closeOver } = compileLambda(compiler, wire, path);
    return {
      name,
      effect,
      evaluate(_context, frame, total) {
        const closure = closeOver(frame);
        total.size += closure.size();
        return closure;
      },
    };
  }
  const { effect, run } = compiler.compile(wire, path);
  if (deferred && isAtLeast(compiler.version, "3")) {
    return { name, effect, evaluate: (context, frame) => () => run(context, frame) };
  }
  return {
    name,
    effect,
    evaluate(context, frame, total) {
      const value = run(context, frame);
      total.size += measure(context, value);
      return checked(cast, value, path);
    },
  };
}
