import type { Gate } from "../../auth/gate";
import type { Question, Verdict } from "../../auth/roles/rights";
import { QueryError } from "../../db/errors";
import type { Lambda } from "../../values/value";
import { atTime, newContext, READ } from "./context";
import { FqlFailure } from "./failure";
import { FQL } from "./language";

const IN_PREDICATES = { effect: READ, place: "auth predicates" } as const;

/** A predicate reads the time of its question, whatever time the query is at. */
export function runV4Predicate(gate: Gate, predicate: Lambda, { argument, at }: Question): Verdict {
  const { arity, closeOver } = FQL.compileStored(predicate);
  try {
    const context = atTime(newContext(gate, "4", IN_PREDICATES), at);
    return { returned: closeOver([]).apply(context, argument(arity)) };
  } catch (thrown) {
    // A read from before the kept history ends a query, but what a predicate does must not show.
    if (thrown instanceof QueryError && thrown.code === "bad request")
      return { threw: thrown.message, code: thrown.code, position: "" };
    if (!(thrown instanceof FqlFailure)) throw thrown;
    const { code, message } = thrown.rootCause;
    return { threw: message, code, position: thrown.problems[0].position.join(",") };
  }
}
