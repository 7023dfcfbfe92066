import type { DataPath, Violation } from "../../db/errors";
import type { Ref, Value } from "../../values/value";
import type { Diagnostic } from "./syntax/diagnostics";
import type { Span } from "./syntax/source";

export type ConstraintFailure = Violation;

/** Something wrong with a definition, and where in it. */
export interface DefinitionProblem {
  readonly holder: Ref;
  readonly path: DataPath;
  readonly message: string;
}

export interface FailureDetails {
  readonly hints?: readonly Diagnostic[];
  readonly constraintFailures?: readonly ConstraintFailure[];
  /** What makes a schema invalid. */
  readonly problems?: readonly DefinitionProblem[];
  /** What `abort` was given, already expanded for the wire. */
  readonly abort?: Value;
}

/** A query's own mistake, under FQL v10's code for it. It rolls the transaction back. */
export class Failure extends Error {
  /** @param trace the calls that led here, innermost first */
  constructor(
    readonly code: string,
    message: string,
    readonly trace: readonly Span[],
    readonly details: FailureDetails = {},
  ) {
    // Nobody reads the stack of an expected failure, and taking it costs more than most queries do.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
  }
}
