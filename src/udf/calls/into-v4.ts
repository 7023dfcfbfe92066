import { QueryError } from "../../db/errors";
import type { Lambda, Ref, Value } from "../../values/value";
import { type Context, READ, WRITE } from "../v10/context";
import { MAX_STACK_FRAMES } from "../v10/limits";
import * as v4 from "../v4/context";
import { FqlFailure } from "../v4/failure";
import { callStored } from "../v4/language";
import { argumentToV4, toV10 } from "./convert";

/** FQL v10 calls a function of FQL v4: in the same transaction, at the same time, under the same limit on effects. */
export function callV4(context: Context, ref: Ref, body: Lambda, args: readonly Value[]): Value {
  const { gate, limit, time, depth, execution } = context;
  const argument = argumentToV4(context, body.source.get("lambda"), args);
  const effect = limit.effect === WRITE ? v4.WRITE : limit.effect === READ ? v4.READ : v4.PURE;
  const caller = { ...v4.newContext(gate, "4", { effect, place: limit.place }), at: time?.micros, depth };
  const callee = gate.call(ref, argument);
  execution.hasRead = true;
  try {
    return toV10(context, callStored(caller, callee.gate, body, argument));
  } catch (thrown) {
    const cause = thrown instanceof FqlFailure ? thrown.rootCause : thrown;
    if (!(cause instanceof QueryError)) throw thrown;
    if (cause.code === "stack overflow")
      throw context.failure("stack_overflow", `number of stack frames exceeded limit of ${MAX_STACK_FRAMES}`);
    if (!(thrown instanceof FqlFailure)) throw thrown;
    throw cause.code === "transaction aborted"
      ? context.failure("abort", "Query aborted.", { abort: cause.message })
      : context.failure("eval_error", cause.message);
  }
}
