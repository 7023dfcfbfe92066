import type { Gate } from "../../auth/gate";
import type { Question, Verdict } from "../../auth/roles/rights";
import { QueryError } from "../../db/errors";
import type { Lambda } from "../../values/value";
import { newContext, READ } from "./context";
import { FqlFailure } from "./failure";
import { FQL } from "./language";

const IN_PREDICATES = { effect: READ, place: "auth predicates" } as const;

/** A predicate reads the present, whatever time the query is at. */
export function runV4Predicate(gate: Gate, predicate: Lambda, argument: Question["argument"]): Verdict {
  const { arity, closeOver } = FQL.compileStored(predicate);
  try {
    return { returned: closeOver([]).apply(newContext(gate, "4", IN_PREDICATES), argument(arity)) };
  } catch (thrown) {
    // A read from before the kept history ends a query, but what a predicate does must not show.
    if (thrown instanceof QueryError && thrown.code === "bad request")
      return { threw: thrown.message, code: thrown.code, position: "" };
    if (!(thrown instanceof FqlFailure)) throw thrown;
    const { code, message } = thrown.rootCause;
    return { threw: message, code, position: thrown.problems[0].position.join(",") };
  }
}
