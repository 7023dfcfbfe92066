import { ConstraintError, type ErrorCode, QueryError } from "../../db/errors";

/** A key or an array index of the wire expression. */
export type Step = string | number;

/** Where an expression stands in the query. Each links to its parent, so making one copies nothing. */
export type Path = { readonly parent: Path; readonly step: Step } | undefined;

export function pathTo(parent: Path, ...steps: Step[]): Path {
  return steps.reduce<Path>((path, step) => ({ parent: path, step }), parent);
}

function stepsOf(path: Path): Step[] {
  const steps: Step[] = [];
  for (; path; path = path.parent) steps.push(path.step);
  return steps.reverse();
}

export interface Problem {
  readonly error: QueryError;
  readonly position: readonly Step[];
  /** What went wrong inside a function that was called. */
  readonly cause?: readonly Problem[];
}

/**
 * Errors with their positions. A function knows only where within its own call it failed, so its failure travels
 * up unanchored until that call puts its own path in front.
 */
export class FqlFailure extends Error {
  constructor(
    readonly problems: readonly [Problem, ...Problem[]],
    readonly anchored: boolean,
  ) {
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(problems[0].error.message);
    Error.stackTraceLimit = stackTraceLimit;
  }

  asSyntaxError(): FqlFailure {
    const [{ error, position }] = this.problems;
    const syntaxError = new QueryError("invalid expression", (words) => error.describe(words));
    return new FqlFailure([{ error: syntaxError, position }], this.anchored);
  }

  /** The innermost cause of the first problem. */
  get rootCause(): QueryError {
    let [problem] = this.problems;
    while (problem.cause?.[0]) problem = problem.cause[0];
    return problem.error;
  }
}

/** These concern the request as a whole: they have no position, and nothing catches or wraps them. */
const FATAL: readonly ErrorCode[] = ["bad request", "contended transaction", "request too large", "time out"];

/** Says where in the current call something went wrong: `throw at(error, "from")`. Anything else is left as it is. */
export function at<Thrown>(thrown: Thrown, ...steps: Step[]): Thrown | FqlFailure {
  return placed(thrown, steps, false);
}

/** Gives a failure its place in the query, unless it has one already. */
export function anchor<Thrown>(thrown: Thrown, path: Path): Thrown | FqlFailure {
  return thrown instanceof FqlFailure && thrown.anchored ? thrown : placed(thrown, stepsOf(path), true);
}

function placed<Thrown>(thrown: Thrown, steps: readonly Step[], anchored: boolean): Thrown | FqlFailure {
  if (thrown instanceof QueryError && !FATAL.includes(thrown.code)) {
    const errors = thrown instanceof ConstraintError ? thrown.each : [thrown];
    return new FqlFailure(
      errors.map((error): Problem => ({ error, position: steps })) as [Problem],
      anchored,
    );
  }
  if (!(thrown instanceof FqlFailure) || thrown.anchored) return thrown;
  const moved = thrown.problems.map((problem): Problem => ({
    ...problem,
    position: [...steps, ...problem.position],
  }));
  return new FqlFailure(moved as [Problem], anchored);
}

/** Runs `work`, placing whatever goes wrong in it at `step` of the current call. */
export function within<T>(step: Step, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw at(error, step);
  }
}

/** A missing document is the fault of the ref at `step`, and all else of the call. */
export function placingNotFound<T>(step: Step, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof QueryError && error.code === "instance not found" ? at(error, step) : error;
  }
}

/** Causes count too. */
const MAX_PROBLEMS = 100;

function countOf({ cause = [] }: Problem): number {
  return cause.reduce((count, each) => count + countOf(each), 1);
}

/**
 * Like `map`, but goes on after a failure in order to report the others with it. Given the transaction's `usage`, it
 * stops at an item that wrote and then failed: the others must not see a write that was refused.
 */
export function mapAll<Item, Result>(
  items: readonly Item[],
  each: (item: Item, index: number) => Result,
  usage?: { readonly writes: number },
): Result[] {
  const results: Result[] = [];
  let problems: Problem[] | undefined;
  let count = 0;
  let anchored = false;
  for (let index = 0; index < items.length && count < MAX_PROBLEMS; index++) {
    const writes = usage?.writes;
    try {
      results.push(each(items[index] as Item, index));
    } catch (error) {
      if (!(error instanceof FqlFailure) || error.rootCause.code === "stack overflow") throw error;
      for (const problem of error.problems) {
        count += countOf(problem);
        if (!problems || count <= MAX_PROBLEMS) (problems ??= []).push(problem);
      }
      anchored = error.anchored;
      if (usage?.writes !== writes) break;
    }
  }
  if (problems) throw new FqlFailure(problems as [Problem], anchored);
  return results;
}

export function invalidExpression(description: string): QueryError {
  return new QueryError("invalid expression", description);
}
