import type { Lambda, Value } from "../../values/value";
import type { ApiVersion } from "./api-version";
import type { Cast } from "./casts";
import { type Context, type Effect, PURE, READ, WRITE } from "./context";

/** A lambda written in place, with the variables around it. */
export interface Closure {
  /** The most that its body can do. */
  readonly effect: Effect;
  apply(context: Context, argument: Value): Value;
  /** Applies it and checks its result. A wrong one is placed at the lambda. */
  applyAs<T>(cast: Cast<T>, context: Context, argument: Value): T;
  /** Of its source, with the variables that it uses. */
  size(): number;
  /** A copy that can be applied later, once evaluation has moved on. */
  detach(): Closure;
  /** As a value, with the variables that it uses bound inside. */
  toLambda(context: Context): Lambda;
}

/** How one key of a call is read. */
export interface Parameter<T> {
  readonly cast?: Cast<T>;
  /** Whether a lambda may be written there, as it must if there is no cast. It arrives as a `Closure`. */
  readonly lambda?: boolean;
  /** Whether it arrives as a function that gives its value. From version 3 on, only that evaluates it. */
  readonly deferred?: boolean;
  readonly optional?: boolean;
}

export const lambda: Parameter<Closure> = { lambda: true };

export const deferred: Parameter<() => Value> = { cast: (value) => () => value, deferred: true };

export function lambdaOr<T>(cast: Cast<T>): Parameter<Closure | T> {
  return { cast, lambda: true };
}

export function optional<T>(parameter: Cast<T> | Parameter<T>): Parameter<T | undefined> {
  return { ...(typeof parameter === "function" ? { cast: parameter } : parameter), optional: true };
}

type Signature = Record<string, Cast<unknown> | Parameter<unknown>>;

type ArgumentsOf<S extends Signature> = {
  readonly [Key in keyof S]: S[Key] extends Cast<infer T> ? T : S[Key] extends Parameter<infer T> ? T : never;
};

/** A built-in function. A call is an object with exactly its keys, and its arguments are evaluated in their order. */
export interface Form {
  /** `key` is how a call spells the parameter, and `name` how `run` knows it. */
  readonly parameters: readonly (Parameter<unknown> & { readonly key: string; readonly name: string })[];
  readonly effect: Effect;
  /** What a call counts as before it runs, where that does not follow from `effect` and its arguments. */
  readonly staticEffect?: Effect;
  /** The first API version that has it. */
  readonly since?: ApiVersion;
  /** The first API version that lacks it. */
  readonly until?: ApiVersion;
  /** What it throws is placed at the call, or with `at` somewhere inside it. */
  readonly run: (args: Record<string, unknown>, context: Context) => Value;
}

type Definer = <S extends Signature>(
  signature: S,
  run: (args: ArgumentsOf<S>, context: Context) => Value,
) => Form;

function definer(effect: Effect): Definer {
  return (signature, run) => ({
    parameters: Object.entries(signature).map(([key, each]) => ({
      key,
      name: key,
      ...(typeof each === "function" ? { cast: each } : each),
    })),
    effect,
    run: run as Form["run"],
  });
}

/** A function that only reads when it is given a set is pure: the set checks the limit when it is read. */
export const pure = definer(PURE);
export const reading = definer(READ);
export const writing = definer(WRITE);

/** The same function with another key for its first parameter, which is the function's name. */
export function named(key: string, form: Form): Form {
  return {
    ...form,
    parameters: form.parameters.map((each, index) => (index === 0 ? { ...each, key } : each)),
  };
}

export function since(version: ApiVersion, form: Form): Form {
  return { ...form, since: version };
}

export function until(version: ApiVersion, form: Form): Form {
  return { ...form, until: version };
}

/** A pure function of one argument. */
export function unary<T>(name: string, cast: Cast<T>, run: (argument: T, context: Context) => Value): Form {
  return named(
    name,
    pure({ argument: cast }, (args, context) => run(args.argument, context)),
  );
}
