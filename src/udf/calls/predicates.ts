import type { Gate } from "../../auth/gate";
import type { Question, Verdict } from "../../auth/roles/rights";
import type { PredicateRunner } from "../../auth/session";
import { QueryError } from "../../db/errors";
import type { Value } from "../../values/value";
import { compileStored } from "../v10/compile/programs";
import { Context, READ } from "../v10/context";
import { Doc } from "../v10/documents/doc";
import { translate } from "../v10/errors";
import { Failure } from "../v10/failure";
import { Arguments } from "../v10/functions/user-function";
import { LIBRARY } from "../v10/language";
import { lineAt } from "../v10/syntax/source";
import { accepts, type Arity } from "../v10/values/functions";
import { runV4Predicate } from "../v4/predicates";
import { argumentsToV10, argumentToV4 } from "./convert";
import { describeFailure } from "./into-v10";

const IN_PREDICATES = { effect: READ, place: "auth predicates" } as const;

/** A predicate gets its arguments as its own language has them, whichever language the query is in. */
export const runPredicate: PredicateRunner = (gate, predicate, question) => {
  if (typeof predicate === "string") {
    const closure = compileStored("*predicate*", predicate);
    return judged(gate, question, (context) => ({
      returned: closure.apply(context, v10Arguments(context, question, closure.arity)),
    }));
  }
  const given = question.argument(1);
  if (!(given instanceof Arguments)) return runV4Predicate(gate, predicate, question);
  return judged(gate, question, (context) =>
    runV4Predicate(gate, predicate, {
      at: question.at,
      argument: () => argumentToV4(context, predicate.source.get("lambda"), given.toPlain()),
    }),
  );
};

function v10Arguments(context: Context, { argument, documents }: Question, arity: Arity): readonly Value[] {
  if (documents) {
    const docs = documents().map((document) => new Doc(document.ref, undefined, { pinned: document }));
    // As in FQL v4, one more parameter gets the reference.
    return accepts(arity, docs.length) ? docs : [...docs, ...docs.slice(-1)];
  }
  const given = argument(1);
  return given instanceof Arguments ? given.toPlain() : argumentsToV10(context, given);
}

/** A failure is a verdict like any other, unless it concerns the request as a whole. */
function judged(gate: Gate, { at }: Question, run: (context: Context) => Verdict): Verdict {
  const time = at === undefined ? undefined : { micros: at, isChosen: false };
  const context = Context.of(LIBRARY, gate, IN_PREDICATES).at(time);
  try {
    return run(context);
  } catch (thrown) {
    const failure = translate(context, thrown);
    // A read from before the kept history ends a query, but what a predicate does must not show.
    if (failure instanceof QueryError && failure.code === "bad request")
      return { threw: failure.message, code: failure.code, position: "" };
    if (!(failure instanceof Failure)) throw failure;
    const span = failure.trace.at(-1);
    const line = span && lineAt(span.source, span.start);
    const position = span && line ? `${line.line}:${span.start - line.start + 1}` : "";
    return { threw: describeFailure(context, failure), code: failure.code, position };
  }
}
