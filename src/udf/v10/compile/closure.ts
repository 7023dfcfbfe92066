import type { Value } from "../../../values/value";
import { type Context, NullCause } from "../context";
import { MAX_STACK_FRAMES } from "../limits";
import { type Span, textOf } from "../syntax/source";
import { type Arity, FqlFunction, requireArity } from "../values/functions";
import { type Capture, type Evaluate, placeholderName } from "./scope";

/** A compiled function. Its parameters have the first slots. */
export interface Code {
  /** How the text of `span` is read again. */
  readonly syntax: "lambda" | "shape";
  readonly span: Span;
  readonly arity: Arity;
  readonly body: Evaluate;
  readonly frameSize: number;
  readonly captures: readonly Capture[];
}

export class Closure extends FqlFunction {
  readonly typeName = "Lambda";
  readonly kind = "closure";
  readonly name = "<lambda>";
  readonly arity: Arity;
  override readonly followsRead: boolean;
  private readonly captured: readonly Value[];

  /** @param frame that of the enclosing function */
  constructor(
    readonly code: Code,
    frame: readonly Value[],
    hasRead: boolean,
  ) {
    super();
    this.arity = code.arity;
    this.captured = code.captures.map(({ from }) => frame[from] ?? null);
    this.followsRead = hasRead && this.captured.length > 0;
  }

  override apply(context: Context, args: readonly Value[]): Value {
    const { arity, body, frameSize, captures } = this.code;
    requireArity(context, arity, args.length);
    if (context.depth > MAX_STACK_FRAMES)
      throw context.failure("stack_overflow", `number of stack frames exceeded limit of ${MAX_STACK_FRAMES}`);
    context.spend(1 + ((this.code.span.end - this.code.span.start) >> 8));
    const frame = new Array<Value>(frameSize);
    const fixed = arity.counts[0] ?? 0;
    for (let slot = 0; slot < fixed; slot++) frame[slot] = args[slot] ?? null;
    if (arity.isVariadic) frame[fixed] = args.slice(fixed);
    for (let at = 0; at < captures.length; at++)
      frame[(captures[at] as Capture).slot] = this.captured[at] ?? null;
    return body(context, frame);
  }

  /** Its own text, and the variables that the text uses. */
  override parts(): Value[] {
    const { syntax, span, captures } = this.code;
    const variables = new Map<string, Value>();
    captures.forEach(({ name }, at) => {
      const value = this.captured[at] ?? null;
      const local = name.startsWith("$") ? placeholderName(Number(name.slice(1)) - span.start) : name;
      variables.set(local, value instanceof NullCause ? null : value);
    });
    return [syntax, textOf(span), variables];
  }
}
