import type { Value } from "../../../values/value";
import type { Context } from "../context";
import { typeMismatch } from "../errors";
import { Runtime } from "./runtime";

/** The numbers of arguments that a function takes, in ascending order. */
export interface Arity {
  readonly counts: readonly number[];
  /** Whether it takes any greater number too. */
  readonly isVariadic: boolean;
}

export function accepts({ counts, isVariadic }: Arity, count: number): boolean {
  return counts.includes(count) || (isVariadic && count > (counts[0] ?? 0));
}

export function describeArity({ counts, isVariadic }: Arity, noun: string): string {
  const last = counts.at(-1) ?? 0;
  const amount = `${last} ${noun}${last === 1 && counts.length === 1 ? "" : "s"}`;
  if (isVariadic) return last === 0 ? `any number of ${noun}s` : `at least ${amount}`;
  if (counts.length > 1) return `${counts.slice(0, -1).join(", ")} or ${amount}`;
  return last === 0 ? `no ${noun}s` : `exactly ${amount}`;
}

export function requireArity(context: Context, arity: Arity, count: number): void {
  if (accepts(arity, count)) return;
  const provided = `${count} ${count === 1 ? "was" : "were"} provided`;
  throw context.failure(
    "invalid_function_invocation",
    `callee function expects ${describeArity(arity, "argument")}, but ${provided}.`,
  );
}

/** It holds no rights: it runs behind the gate of whoever calls it. */
export abstract class FqlFunction extends Runtime {
  abstract readonly arity: Arity;
  abstract readonly name: string;

  /** It checks the number of arguments itself. */
  abstract apply(context: Context, args: readonly Value[]): Value;

  override describe(): string {
    return `[function ${this.name}]`;
  }

  /** For a function that was passed under `name`, to be called with `count` arguments. */
  taking(context: Context, name: string, count: number): this {
    if (accepts(this.arity, count)) return this;
    throw context.failure(
      "invalid_argument",
      `\`${name}\` should accept ${count} parameter${count === 1 ? "" : "s"}, ` +
        `provided function requires ${describeArity(this.arity, "parameter")}.`,
    );
  }

  /** Applies a predicate. Null counts as false. */
  test(context: Context, value: Value): boolean {
    const verdict = this.apply(context, [value]) ?? false;
    if (typeof verdict !== "boolean") throw typeMismatch(context, "Boolean", verdict);
    return verdict;
  }
}
