import { invalidArgument } from "../../../db/errors";
import { type Fields, fields, isArray, isFields, Lambda, type Value } from "../../../values/value";
import { lambdaVersionOf } from "../api-version";
import { type Cast, checked } from "../casts";
import type { Context, Effect } from "../context";
import { anchor, mapAll, type Path, pathTo } from "../failure";
import type { Closure } from "../form";
import { measure, sizeOf, workFor } from "../values/size";
import type { Compiler, Frame, Node } from "./node";
import { reprint, toExpression, wrapMembers } from "./reprint";
import { unknownForm, wrongSyntax } from "./syntax-errors";

export interface CompiledLambda {
  readonly effect: Effect;
  /** How many parameters it names. */
  readonly arity: number;
  readonly closeOver: (frame: Frame) => Closure;
}

export function isLambdaSyntax(wire: Value): wire is Fields {
  return isFields(wire) && wire.size === 2 && wire.has("lambda") && wire.has("expr");
}

export function compileLambda(compiler: Compiler, wire: Value, path: Path): CompiledLambda {
  if (!isFields(wire)) throw wrongSyntax(wire, path, "Lambda");
  const source: Fields = wire;
  if (!isLambdaSyntax(source)) throw unknownForm(wire, path);
  const { scope } = compiler;
  const pattern = source.get("lambda") ?? null;
  const names = parameterNames(pattern, pathTo(path, "lambda"));
  const firstSlot = scope.size;
  const { result: body, free } = scope.lambda(() => {
    for (const name of names) scope.declare(name === "_" ? undefined : name);
    return compiler.compile(source.get("expr") ?? null, pathTo(path, "expr"));
  });
  const code = {
    compiler,
    source,
    size: sizeOf(source),
    body,
    free,
    firstSlot,
    path,
    width: isArray(pattern) ? names.length : undefined,
  };
  return { effect: body.effect, arity: names.length, closeOver: (frame) => new FrameClosure(code, frame) };
}

function parameterNames(pattern: Value, path: Path): string[] {
  if (typeof pattern === "string") return [pattern];
  if (!isArray(pattern)) throw wrongSyntax(pattern, path, "String", "Array");
  return mapAll(pattern, (name, index) => {
    if (typeof name !== "string") throw wrongSyntax(name, pathTo(path, index), "String");
    return name;
  });
}

interface Code {
  readonly compiler: Compiler;
  readonly source: Fields;
  readonly size: number;
  readonly body: Node;
  readonly free: ReadonlyMap<string, number>;
  readonly firstSlot: number;
  /** How many elements its array pattern takes; undefined if it binds the argument whole. */
  readonly width: number | undefined;
  readonly path: Path;
}

class FrameClosure implements Closure {
  readonly effect: Effect;

  constructor(
    private readonly code: Code,
    private readonly frame: Frame,
  ) {
    this.effect = code.body.effect;
  }

  apply(context: Context, argument: Value): Value {
    const { frame } = this;
    const { body, firstSlot, width, path, size } = this.code;
    context.gate.transaction.spend(1 + workFor(size));
    if (width === undefined || (width === 1 && !isArray(argument))) {
      frame[firstSlot] = argument;
    } else if (isArray(argument) && argument.length === width) {
      for (let index = 0; index < width; index++) frame[firstSlot + index] = argument[index] as Value;
    } else {
      const given = isArray(argument) ? argument.length : 1;
      const error = invalidArgument(
        `Lambda expects an array with ${width} elements. Array contains ${given}.`,
      );
      throw anchor(error, pathTo(path, "lambda"));
    }
    return body.run(context, frame);
  }

  applyAs<T>(cast: Cast<T>, context: Context, argument: Value): T {
    return checked(cast, this.apply(context, argument), this.code.path);
  }

  size(): number {
    let { size } = this.code;
    for (const slot of this.code.free.values()) size += sizeOf(this.frame[slot] ?? null);
    return size;
  }

  detach(): Closure {
    const frame: Frame = [];
    for (const slot of this.code.free.values()) frame[slot] = this.frame[slot] ?? null;
    return new FrameClosure(this.code, frame);
  }

  toLambda(context: Context): Lambda {
    const { compiler, source, free } = this.code;
    const body = reprint(compiler, source.get("expr") ?? null);
    const captured = new Map([...free].map(([name, slot]) => [name, this.frame[slot] ?? null]));
    measure(context, captured);
    for (const [name, value] of captured) captured.set(name, toExpression(context, value));
    return new Lambda(
      lambdaVersionOf(compiler.version),
      fields({
        lambda: source.get("lambda"),
        expr: free.size === 0 ? body : fields({ let: wrapMembers(captured), in: body }),
      }),
    );
  }
}
