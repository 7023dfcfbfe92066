import type { Gate } from "../../auth/gate";
import { isStackOverflow } from "../../db/errors";
import { isFields, NO_FIELDS, type Value } from "../../values/value";
import { evaluateQuery } from "./compile/programs";
import { placeholderName } from "./compile/scope";
import { Context } from "./context";
import { translate } from "./errors";
import { Failure } from "./failure";
import { LIBRARY } from "./language";
import { MAX_STACK_FRAMES } from "./limits";
import { diagnosticOf, summarize, type Visibility } from "./summary";
import { checkSchema } from "./system/check-schema";
import { error, InvalidSource } from "./syntax/diagnostics";
import { PLACEHOLDER, QUERY_SOURCE_NAME } from "./syntax/source";
import { expand } from "./wire/expand";
import { decodeTagged, InvalidInput } from "./wire/input";
import type { Format } from "./wire/print";
import { readTemplate } from "./wire/template";

export interface Outcome {
  /** Expanded, and ready to be printed. */
  readonly result: Value;
  /** If there is one, the transaction must be undone. */
  readonly failure?: Failure;
  readonly summary: string;
}

/** Runs the body of a request. Throws `InvalidInput`, and a `QueryError` that concerns the request as a whole. */
export function runQuery(gate: Gate, body: Value, format: Format): Outcome {
  const context = Context.of(LIBRARY, gate);
  const { logs } = context.execution;
  // The source of functions, and what they log, is for those who could read the schema anyway.
  const seesAll = gate.builtInRole !== undefined && gate.builtInRole !== "client";
  const isVisible: Visibility = ({ source }) => seesAll || source.name === QUERY_SOURCE_NAME;
  try {
    const result = expand(context, evaluateBody(context, body, format));
    checkSchema(context);
    return { result, summary: summarize([], logs, isVisible) };
  } catch (thrown) {
    if (thrown instanceof InvalidSource) {
      const { length } = thrown.diagnostics;
      const message = `The query failed ${length} validation check${length === 1 ? "" : "s"}`;
      const errors = thrown.diagnostics.filter(({ span }) => !span || isVisible(span));
      return {
        result: null,
        failure: new Failure("invalid_query", message, []),
        summary: summarize(errors, logs, isVisible),
      };
    }
    const failure = failureOf(context, thrown);
    return { result: null, failure, summary: summarize([diagnosticOf(failure, isVisible)], logs, isVisible) };
  }
}

/** Throws on whatever is not a query's own failure. */
export function failureOf(context: Context, thrown: unknown): Failure {
  // The thread's stack can run out first, as it does for a value that nests without end.
  if (isStackOverflow(thrown))
    return context.failure("stack_overflow", `number of stack frames exceeded limit of ${MAX_STACK_FRAMES}`);
  const failure = translate(context, thrown);
  if (!(failure instanceof Failure)) throw failure;
  return failure;
}

function evaluateBody(context: Context, body: Value, format: Format): Value {
  const query = isFields(body) ? body.get("query") : undefined;
  if (!isFields(body) || query === undefined)
    throw new InvalidInput("Invalid request body: an object with the field 'query' is expected");
  const args = body.get("arguments") ?? NO_FIELDS;
  if (!isFields(args)) throw new InvalidInput("Invalid request body: 'arguments' must be an object");
  const { text, values } = readTemplate(query);
  const variables = new Map<string, Value>();
  const bind = (name: string, json: Value, refusal: (reason: string) => Error): void => {
    try {
      variables.set(name, decodeTagged(context, json));
    } catch (thrown) {
      throw thrown instanceof InvalidInput ? refusal(thrown.message) : thrown;
    }
  };
  for (const [name, json] of args) {
    if (format === "simple") variables.set(name, json);
    else bind(name, json, (reason) => new InvalidInput(`Invalid argument '${name}': ${reason}`));
  }
  for (const [start, json] of values) {
    const span = { source: { name: QUERY_SOURCE_NAME, text }, start, end: start + PLACEHOLDER.length };
    bind(placeholderName(start), json, (reason) => new InvalidSource([error(reason, span)]));
  }
  return evaluateQuery(context, text, variables);
}
