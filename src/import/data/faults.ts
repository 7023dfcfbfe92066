import { capitalize, QueryError, showPath } from "../../db/errors";
import { FqlFailure } from "../../udf/v4/failure";
import { JsonError } from "../../values/json";

/** One record cannot be loaded. The message is for its owner. */
export class BadRecord extends Error {}

/** The record needs something that a later batch may bring. One instance serves all, as most of a file may wait. */
export const NOT_YET = new Error("The record must wait.");

/** What is wrong with a record. It throws again whatever concerns more than the record. */
export function describeFault(thrown: unknown): string {
  if (thrown instanceof BadRecord) return thrown.message;
  if (thrown instanceof JsonError)
    return thrown.isOverLimit ? `The record's ${thrown.message}.` : `Not valid JSON: ${thrown.message}.`;
  const error = thrown instanceof FqlFailure ? thrown.rootCause : thrown;
  if (!(error instanceof QueryError) || error.code === "time out") throw thrown;
  if (error.code === "instance not unique")
    return "Another document has the same values in a unique index or constraint.";
  const details = error.failures.map(({ field, description }) => `${showPath(field)}: ${description}`);
  return [capitalize(error.message), ...details].join(" ");
}
