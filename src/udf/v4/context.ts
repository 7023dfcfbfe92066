import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import type { ApiVersion } from "./api-version";

/** What evaluating an expression can do, from least to most. */
export const PURE = 0;
export const READ = 1;
export const WRITE = 2;
export type Effect = typeof PURE | typeof READ | typeof WRITE;

export interface EffectLimit {
  readonly effect: Effect;
  /** Where the limit holds, for the error message. */
  readonly place: string;
}

export const NO_LIMIT: EffectLimit = { effect: WRITE, place: "" };

/** Everything but variables that an expression is evaluated under. */
export interface Context {
  readonly gate: Gate;
  /** The request's, which decides how names and results are spelled. */
  readonly version: ApiVersion;
  /** The time that reads see, in microseconds; the present if undefined. */
  readonly at: number | undefined;
  readonly limit: EffectLimit;
  /** How many functions are being called. */
  readonly depth: number;
}

export function newContext(gate: Gate, version: ApiVersion, limit = NO_LIMIT): Context {
  return { gate, version, at: undefined, limit, depth: 0 };
}

export function requireEffect({ limit }: Context, effect: Effect): void {
  if (effect <= limit.effect) return;
  const what = effect === WRITE ? "a write" : "a read";
  throw new QueryError(
    "invalid expression",
    `Call performs ${what}, which is not allowed in ${limit.place}.`,
  );
}

/** The context for reading at `ts`. The present and the future read the present. */
export function atTime(context: Context, ts: number | undefined): Context {
  if (ts === undefined) return context;
  return { ...context, at: ts >= context.gate.transaction.now ? undefined : ts };
}
