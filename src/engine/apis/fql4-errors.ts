import { type ErrorCode, QueryError, type Words } from "../../db/errors";
import type { FqlFailure, Problem, Step } from "../../udf/v4/failure";
import { KeyNotFound } from "../../udf/v4/functions/auth";

const STATUSES: Partial<Record<ErrorCode, number>> = {
  "permission denied": 403,
  "instance not found": 404,
  "value not found": 404,
  "contended transaction": 409,
  "request too large": 413,
  "time out": 503,
};

/** With several errors, the first of these that is among them decides the status. */
const PRECEDENCE: readonly ErrorCode[] = ["invalid expression", "invalid argument", "permission denied"];

function statusOf(errors: readonly QueryError[]): number {
  const error =
    PRECEDENCE.map((code) => errors.find((each) => each.code === code)).find(Boolean) ?? errors[0];
  return (error && !(error instanceof KeyNotFound) && STATUSES[error.code]) || 400;
}

/** Many errors can repeat one huge key or message. Once they have taken this much, each text is cut short. */
const MAX_CHARACTERS = 16 * 1024 * 1024;
const SHORT_TEXT = 100;

/** An error without a position concerns the request as a whole. */
export function describeFailure(
  failure: FqlFailure | QueryError,
  words: Words,
): { status: number; body: string } {
  let room = MAX_CHARACTERS;
  const fit = (step: Step): Step => {
    if (typeof step === "number") return step;
    const text = step.slice(0, Math.max(room, SHORT_TEXT));
    room -= text.length;
    return text;
  };
  const describe = ({ error, position, cause }: Pick<Problem, "error"> & Partial<Problem>): object => ({
    position: position?.map(fit),
    code: error.code,
    description: fit(error.describe(words)),
    failures:
      error.failures.length > 0
        ? error.failures.map(({ field, code, description }) => ({
            field: field.map(fit),
            code,
            description: fit(description),
          }))
        : undefined,
    cause: cause?.map(describe),
  });
  const problems = failure instanceof QueryError ? [{ error: failure }] : failure.problems;
  return {
    status: statusOf(problems.map(({ error }) => error)),
    body: JSON.stringify({ errors: problems.map(describe) }),
  };
}
