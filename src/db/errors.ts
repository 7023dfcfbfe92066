/** What documents and collections are called. Fauna renamed both in API version 2.7; GraphQL kept the old words. */
export interface Words {
  readonly document: string;
  readonly collection: string;
}

export const CURRENT_WORDS: Words = { document: "document", collection: "collection" };
export const OLD_WORDS: Words = { document: "instance", collection: "class" };

export type ErrorCode =
  | "authentication failed"
  | "bad request"
  | "call error"
  | "check constraint failure"
  | "contended transaction"
  | "instance already exists"
  | "instance not found"
  | "instance not unique"
  | "invalid argument"
  | "invalid expression"
  | "invalid ref"
  | "invalid token"
  | "invalid url parameter"
  | "invalid write time"
  | "missing identity"
  | "move database error"
  | "permission denied"
  | "request too large"
  | "schema validation failed"
  | "stack overflow"
  | "time out"
  | "transaction aborted"
  | "validation failed"
  | "value not found";

/** One reason why a document is not valid. */
export interface Failure {
  readonly field: readonly string[];
  readonly code: string;
  readonly description: string;
}

/** A request's own mistake, under Fauna's code for it. It rolls the transaction back. */
export class QueryError extends Error {
  constructor(
    readonly code: ErrorCode,
    private readonly description: string | ((words: Words) => string),
    readonly failures: readonly Failure[] = [],
  ) {
    // Nobody reads the stack of an expected failure, and taking it costs more than most queries do.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(typeof description === "string" ? description : description(CURRENT_WORDS));
    Error.stackTraceLimit = stackTraceLimit;
  }

  describe(words: Words): string {
    return typeof this.description === "string" ? this.description : this.description(words);
  }
}

export function invalidArgument(description: string): QueryError {
  return new QueryError("invalid argument", description);
}

export function validationFailed(failures: readonly Failure[]): QueryError {
  return new QueryError("validation failed", (words) => `${words.document} data is not valid.`, failures);
}

/** Where something lies in a document's data. */
export type DataPath = readonly (string | number)[];

/** Such as `tags[0].name`. */
export function showPath(path: DataPath): string {
  return path
    .map((step, at) => (typeof step === "number" ? `[${step}]` : at === 0 ? step : `.${step}`))
    .join("");
}

/** One way in which a document breaks the definition of its collection. */
export interface Violation {
  readonly paths: readonly DataPath[];
  readonly message: string;
}

export class ConstraintError extends QueryError {
  /** FQL v4 reports each violation as an error of its own. */
  readonly each: readonly QueryError[];

  constructor(
    code: "check constraint failure" | "schema validation failed",
    readonly violations: readonly Violation[],
  ) {
    const descriptions = violations.map(({ paths, message }) => [...paths.map(showPath), message].join(": "));
    super(code, descriptions.join("; "));
    this.each = descriptions.map((description) => new QueryError(code, description));
  }
}

export class NotUnique extends QueryError {
  /** @param paths the fields of the constraint, if a collection's definition declares it */
  constructor(readonly paths: readonly DataPath[]) {
    super("instance not unique", (words) => `${words.document} is not unique.`);
  }
}

export function notUnique(): QueryError {
  return new NotUnique([]);
}

export function permissionDenied(): QueryError {
  return new QueryError("permission denied", "Insufficient privileges to perform the action.");
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** V8 gives this error no code of its own. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message === "Maximum call stack size exceeded";
}
