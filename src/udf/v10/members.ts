import type { Value } from "../../values/value";
import type { Context } from "./context";
import { translate, wrongArgumentType } from "./errors";
import { type Arity, FqlFunction, requireArity } from "./values/functions";
import { typeName } from "./values/runtime";

export interface Parameter<T> {
  readonly name: string;
  /** As error messages name it. */
  readonly type: string;
  /** Undefined if the value does not fit. */
  readonly cast: (value: Value) => T | undefined;
}

type Arguments<Parameters> = {
  [At in keyof Parameters]: Parameters[At] extends Parameter<infer T> ? T : never;
};

interface Overload {
  readonly parameters: readonly Parameter<unknown>[];
  readonly run: (context: Context, self: never, ...args: never[]) => Value;
}

/** A built-in function of a type or of a module, with all its overloads. */
export class Method {
  readonly arity: Arity;

  /** @param isVariadic whether the one parameter of its one overload takes any number of arguments, as an array */
  constructor(
    readonly name: string,
    readonly overloads: readonly Overload[],
    isVariadic = false,
  ) {
    const counts = new Set(overloads.map(({ parameters }) => (isVariadic ? 0 : parameters.length)));
    this.arity = { counts: [...counts].sort((a, b) => a - b), isVariadic };
  }

  call(context: Context, self: Value, args: readonly Value[]): Value {
    requireArity(context, this.arity, args.length);
    context.spend(typeof self === "string" ? 1 + (self.length >> 10) : 1);
    context.execution.lastNull = undefined;
    try {
      const result = this.dispatch(context, self as never, args);
      return result === null && !(context.execution.lastNull as unknown)
        ? context.nullBecause(undefined)
        : result;
    } catch (thrown) {
      throw translate(context, thrown);
    }
  }

  private dispatch(context: Context, self: never, args: readonly Value[]): Value {
    const { overloads, arity } = this;
    for (const { parameters, run } of overloads) {
      if (!arity.isVariadic && parameters.length !== args.length) continue;
      const parameterAt = (at: number): Parameter<unknown> =>
        parameters[arity.isVariadic ? 0 : at] as Parameter<unknown>;
      const cast = args.map((arg, at) => parameterAt(at).cast(arg));
      const wrong = cast.indexOf(undefined);
      if (wrong < 0)
        return arity.isVariadic
          ? run(context, self, cast as never)
          : run(context, self, ...(cast as never[]));
      if (overloads.length > 1) continue;
      const { name, type } = parameterAt(wrong);
      throw wrongArgumentType(
        context,
        arity.isVariadic ? `${name}${wrong}` : name,
        type,
        args[wrong] ?? null,
      );
    }
    const expected = overloads
      .filter(({ parameters }) => parameters.length === args.length)
      .map(({ parameters }) => `(${parameters.map(({ type }) => type).join(", ")})`);
    throw context.failure(
      "invalid_argument",
      `expected arguments to \`${this.name}\` of type ${expected.join(" | ")}, received (${args.map(typeName).join(", ")})`,
    );
  }
}

/** A method that was named but not yet called. */
export class BoundMethod extends FqlFunction {
  readonly typeName = "Function";
  readonly kind = "method";
  readonly arity: Arity;
  readonly name: string;

  constructor(
    private readonly method: Method,
    private readonly self: Value,
    override readonly followsRead: boolean,
  ) {
    super();
    this.arity = method.arity;
    this.name = `${method.name}()`;
  }

  override apply(context: Context, args: readonly Value[]): Value {
    return this.method.call(context, this.self, args);
  }

  override parts(): Value[] {
    return [this.self, this.method.name];
  }
}

/** The methods and fields of a type or a module. Operators are methods under their signs, and so are `[]` and `()`. */
export class Members<Self> {
  private readonly methods: Map<string, Method>;
  private readonly fields: Map<string, (context: Context, self: never) => Value>;

  /** @param base whose members it starts with */
  constructor(base?: Members<Self> | Members<Value>) {
    this.methods = new Map(base?.methods);
    this.fields = new Map(base?.fields);
  }

  /** A second method of the same name is an overload. */
  method<const Parameters extends readonly Parameter<unknown>[]>(
    name: string,
    parameters: Parameters,
    run: (context: Context, self: Self, ...args: Arguments<Parameters>) => Value,
  ): this {
    const earlier = this.methods.get(name)?.overloads ?? [];
    this.methods.set(
      name,
      new Method(name, [...earlier, { parameters, run: run as unknown as Overload["run"] }]),
    );
    return this;
  }

  variadic<T>(
    name: string,
    parameter: Parameter<T>,
    run: (context: Context, self: Self, args: T[]) => Value,
  ): this {
    this.methods.set(name, new Method(name, [{ parameters: [parameter], run }], true));
    return this;
  }

  field(name: string, get: (context: Context, self: Self) => Value): this {
    this.fields.set(name, get);
    return this;
  }

  has(name: string): boolean {
    return this.methods.has(name) || this.fields.has(name);
  }

  methodNamed(name: string): Method | undefined {
    return this.methods.get(name);
  }

  /** A field's value, or a method as a function. */
  get(context: Context, self: Value, name: string): Value | undefined {
    const field = this.fields.get(name);
    if (field) return field(context, self as never);
    const method = this.methods.get(name);
    return method && new BoundMethod(method, self, context.execution.hasRead);
  }
}

/** Members as the evaluator sees them, whatever they belong to. */
export type MemberTable = Pick<Members<never>, "methodNamed" | "get">;
