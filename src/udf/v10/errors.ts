import { NotUnique, QueryError } from "../../db/errors";
import type { Value } from "../../values/value";
import type { Context } from "./context";
import type { ConstraintFailure, Failure } from "./failure";
import { typeName } from "./values/runtime";

/** The failures that several parts of the language share. */

export function typeMismatch(context: Context, expected: string, value: Value): Failure {
  return context.failure("type_mismatch", `expected type: ${expected}, received ${typeName(value)}`);
}

export function invalidArgument(context: Context, name: string, reason: string): Failure {
  return context.failure("invalid_argument", `invalid argument \`${name}\`: ${reason}`);
}

export function wrongArgumentType(context: Context, name: string, expected: string, value: Value): Failure {
  const message = `expected value for \`${name}\` of type ${expected}, received ${typeName(value)}`;
  return context.failure("invalid_argument", message);
}

export function noSuchFunction(name: string, receiver: Value): [code: string, message: string] {
  return [
    "invalid_function_invocation",
    `The function \`${name}\` does not exist on \`${typeName(receiver)}\``,
  ];
}

export function outOfBounds(context: Context, index: number, length: number): Failure {
  return context.failure("index_out_of_bounds", `index ${index} out of bounds for length ${length}`);
}

export function tooLarge(context: Context, reason: string): Failure {
  return context.failure("value_too_large", `Value too large: ${reason}.`);
}

export function permissionDenied(context: Context): Failure {
  return context.failure("permission_denied", "Insufficient privileges to perform the action.");
}

export function invalidCursor(context: Context): Failure {
  return context.failure("invalid_cursor", "Cursor cursor is invalid or expired.");
}

export function constraintFailure(
  context: Context,
  message: string,
  constraintFailures: readonly ConstraintFailure[],
): Failure {
  return context.failure("constraint_failure", message, { constraintFailures });
}

export { showPath } from "../../db/errors";

/**
 * Puts what the gate threw into the words of FQL v10. What concerns the request as a whole, such as a timeout,
 * stays as it is, and so does whatever is no `QueryError`.
 */
export function translate(context: Context, thrown: unknown): unknown {
  if (!(thrown instanceof QueryError)) return thrown;
  const { code, message, failures } = thrown;
  switch (code) {
    case "time out":
    case "bad request":
    case "contended transaction":
      return thrown;
    case "permission denied":
      return permissionDenied(context);
    case "instance not unique":
      return constraintFailure(context, "Failed unique constraint.", [
        { paths: thrown instanceof NotUnique ? thrown.paths : [], message: "Failed unique constraint" },
      ]);
    case "validation failed":
      return constraintFailure(
        context,
        "Failed to write document.",
        failures.map(({ field, description }) => ({ paths: [field], message: description })),
      );
    default:
      return context.failure(CODES[code] ?? "eval_error", message);
  }
}

const CODES: Partial<Record<QueryError["code"], string>> = {
  "authentication failed": "invalid_secret",
  "instance already exists": "document_id_exists",
  "instance not found": "document_not_found",
  "invalid argument": "invalid_argument",
  "invalid ref": "document_not_found",
  "invalid write time": "invalid_write",
  "request too large": "value_too_large",
  "stack overflow": "stack_overflow",
};
