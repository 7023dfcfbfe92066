import type { Fields, Value } from "../../../values/value";
import { isAtLeast } from "../api-version";
import { checked } from "../casts";
import { type Context, PURE, requireEffect } from "../context";
import { anchor, mapAll, type Path, pathTo } from "../failure";
import type { Form, Parameter } from "../form";
import { compileLambda, isLambdaSyntax } from "./lambdas";
import { type Compiler, type Frame, greatestEffect, type Node } from "./node";

interface Argument extends Pick<Node, "effect"> {
  readonly evaluate: (context: Context, frame: Frame) => unknown;
}

/** A call of a built-in function. */
export function compileCall(compiler: Compiler, form: Form, wire: Fields, path: Path): Node {
  const given = form.parameters.filter(({ key }) => wire.has(key));
  const args = mapAll(given, (parameter) => ({
    name: parameter.name,
    ...compileArgument(compiler, parameter, wire.get(parameter.key) ?? null, pathTo(path, parameter.key)),
  }));
  const { effect, run, staticEffect } = form;
  return {
    effect: staticEffect ?? greatestEffect(args, effect),
    run(context, frame) {
      try {
        if (effect !== PURE) requireEffect(context, effect);
        const values: Record<string, unknown> = {};
        for (const { name, evaluate } of args) values[name] = evaluate(context, frame);
        return run(values, context);
      } catch (error) {
        throw anchor(error, path);
      }
    },
  };
}

function compileArgument(
  compiler: Compiler,
  parameter: Parameter<unknown>,
  wire: Value,
  path: Path,
): Argument {
  const { cast, lambda, deferred } = parameter;
  if (!cast || (lambda && isLambdaSyntax(wire))) {
    const { effect, closeOver } = compileLambda(compiler, wire, path);
    return { effect, evaluate: (_context, frame) => closeOver(frame) };
  }
  const { effect, run } = compiler.compile(wire, path);
  if (deferred && isAtLeast(compiler.version, "3")) {
    return { effect, evaluate: (context, frame) => () => run(context, frame) };
  }
  return { effect, evaluate: (context, frame) => checked(cast, run(context, frame), path) };
}
