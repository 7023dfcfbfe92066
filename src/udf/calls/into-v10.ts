import { invalidArgument, QueryError } from "../../db/errors";
import type { Gate } from "../../auth/gate";
import { isArray, isFields, Transient, type Value } from "../../values/value";
import { compileStored } from "../v10/compile/programs";
import { Context, PURE, READ, WRITE } from "../v10/context";
import { showPath } from "../v10/errors";
import { Failure } from "../v10/failure";
import { LIBRARY } from "../v10/language";
import { checkSchema } from "../v10/system/check-schema";
import { display } from "../v10/values/display";
import { mapFields } from "../v10/values/runtime";
import type { Context as V4Context } from "../v4/context";
import { argumentsToV10, fromV10 } from "./convert";

/** Running FQL v10 from outside it. */

/** FQL v10 under all that holds for a caller in FQL v4: its rights, time, depth and limit on effects. */
export function contextFor({ gate, at, limit, depth }: V4Context): Context {
  const effect = ([PURE, READ, WRITE] as const)[limit.effect];
  const context = Context.of(LIBRARY, gate.outermost, { effect, place: limit.place }, depth).behind(gate);
  // What it is given may have been read.
  context.execution.hasRead = true;
  return context.at(at === undefined ? undefined : { micros: at, isChosen: false });
}

/** A function that the gate has let the caller call. */
export interface Callee {
  readonly name: string;
  readonly body: string;
  readonly gate: Gate;
}

/** FQL v4 calls a function of FQL v10. Whatever goes wrong inside is an abort, as it was in Fauna. */
export function callV10(caller: V4Context, { name, body, gate }: Callee, argument: Value): Value {
  const context = contextFor(caller).enter(undefined);
  try {
    const result = compileStored(`*udf:${name}*`, body).apply(
      context.behind(gate),
      argumentsToV10(context, argument),
    );
    checkSchema(context);
    return fromV10(context, result, ({ typeName }) => {
      throw invalidArgument(`v10 value has type ${typeName}, which cannot be represented in v4.`);
    });
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown;
    const code = thrown.code === "stack_overflow" ? "stack overflow" : "transaction aborted";
    throw new QueryError(code, describeFailure(context, thrown));
  }
}

/** On one line, for an API that has no place for an abort's value or for constraint failures. */
export function describeFailure(context: Context, { message, details }: Failure): string {
  if (details.abort !== undefined) return display(context, plain(details.abort));
  const reasons = (details.constraintFailures ?? []).map(({ paths, message: reason }) =>
    [...paths.map(showPath), reason].join(": "),
  );
  return reasons.length === 0 ? message : `${message} (${reasons.join("; ")})`;
}

function plain(value: Value): Value {
  if (value instanceof Transient) return plain(value.toPlain());
  return isArray(value) ? value.map(plain) : isFields(value) ? mapFields(value, plain) : value;
}
