import type { Fields, Value } from "../../../values/value";
import type { ApiVersion } from "../api-version";
import { type Context, type Effect, PURE } from "../context";
import type { Path } from "../failure";
import type { Scope } from "./scope";

/** The values of the variables in scope, each at the slot that the compiler gave it. */
export type Frame = Value[];

/** A compiled expression. */
export interface Node {
  /** The most that it can do. */
  readonly effect: Effect;
  /** Its value, if that is always the same. */
  readonly value?: Value;
  readonly run: (context: Context, frame: Frame) => Value;
}

export interface Compiler {
  readonly version: ApiVersion;
  readonly scope: Scope;
  compile(wire: Value, path: Path): Node;
  /** The keys of a call that has been compiled, in the order of its function's parameters. */
  keysOf(call: Fields): readonly string[];
  /** A compiler that sees none of the variables in scope. */
  fresh(version: ApiVersion): Compiler;
}

export function constant(value: Value): Node {
  return { effect: PURE, value, run: () => value };
}

export function greatestEffect(nodes: readonly { effect: Effect }[], least: Effect = PURE): Effect {
  return nodes.reduce((greatest, { effect }) => (effect > greatest ? effect : greatest), least);
}
