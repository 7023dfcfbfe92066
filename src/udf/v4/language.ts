import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import { NATIVE } from "../../db/native";
import type { Lambda, Ref, Value } from "../../values/value";
import { callV10 } from "../calls/into-v10";
import { any, nameOrRef } from "./casts";
import { Language } from "./compile/compiler";
import { type Context, WRITE } from "./context";
import { FqlFailure, placingNotFound, within } from "./failure";
import { type Form, optional, pure } from "./form";
import { AGGREGATES } from "./functions/aggregates";
import { ARITHMETIC } from "./functions/arithmetic";
import { ARRAYS } from "./functions/arrays";
import { AUTH } from "./functions/auth";
import { CONVERSIONS } from "./functions/conversions";
import { LOGIC } from "./functions/logic";
import { PATHS } from "./functions/paths";
import { READS } from "./functions/reads";
import { REFS } from "./functions/refs";
import { SETS } from "./functions/sets";
import { STRINGS } from "./functions/strings";
import { TIME } from "./functions/time";
import { TRIGONOMETRY } from "./functions/trigonometry";
import { TYPE_TESTS } from "./functions/type-tests";
import { WRITES } from "./functions/writes";
import { measure } from "./values/size";

/** FQL v4 as a whole: its built-in functions, and the ways to run it. */

const MAX_CALL_DEPTH = 200;

/** Before it runs, a call counts as a write. While it runs, the limit on effects holds inside it too. */
const CALL: Form = {
  ...pure({ call: nameOrRef(NATIVE.functions), arguments: optional(any) }, (args, context) => {
    const { call: target } = args;
    const ref =
      typeof target === "string"
        ? within("call", () => context.gate.requireNamed(NATIVE.functions, target))
        : target;
    return call(context, ref, args.arguments === undefined ? [] : args.arguments);
  }),
  staticEffect: WRITE,
};

export const FQL = new Language([
  CALL,
  ...LOGIC,
  ...PATHS,
  ...ARRAYS,
  ...AGGREGATES,
  ...STRINGS,
  ...ARITHMETIC,
  ...TRIGONOMETRY,
  ...TIME,
  ...CONVERSIONS,
  ...TYPE_TESTS,
  ...REFS,
  ...SETS,
  ...READS,
  ...WRITES,
  ...AUTH,
]);

export function applyStored(context: Context, lambda: Lambda, argument: Value): Value {
  const result = FQL.compileStored(lambda).closeOver([]).apply(context, argument);
  measure(context, result);
  return result;
}

function call(context: Context, ref: Ref, argument: Value): Value {
  const { name, body, gate } = placingNotFound("call", () => context.gate.call(ref, argument));
  if (typeof body === "string") return callV10(context, { name, body, gate }, argument);
  try {
    return callStored(context, gate, body, argument);
  } catch (thrown) {
    if (!(thrown instanceof FqlFailure) || thrown.rootCause.code === "stack overflow") throw thrown;
    const error = new QueryError("call error", "Calling the function resulted in an error.");
    throw new FqlFailure([{ error, position: [], cause: thrown.problems }], false);
  }
}

/** Runs the body of a function behind the gate that `Gate.call` gave with it. */
export function callStored(context: Context, gate: Gate, body: Lambda, argument: Value): Value {
  if (context.depth >= MAX_CALL_DEPTH) {
    throw new QueryError("stack overflow", `Call stack reached the maximum limit of ${MAX_CALL_DEPTH}.`);
  }
  return applyStored({ ...context, gate, depth: context.depth + 1 }, body, argument);
}

/** Calls a function from outside FQL. A failure is reported as its innermost cause. */
export function callFunction(context: Context, ref: Ref, argument: Value): Value {
  try {
    return call(context, ref, argument);
  } catch (thrown) {
    throw thrown instanceof FqlFailure ? thrown.rootCause : thrown;
  }
}
