import type { Transaction } from "../../db/transaction";
import { type Format, FORMATS } from "../../udf/v10/wire/print";
import { parseLong } from "../../values/value";
import { type ApiRequest, NO_EVENT_STATS } from "../messages";
import { checkTags, invalidHeader, timeoutOf, traceParent } from "./fql4-headers";

const MAX_CONTENTION_RETRIES = 7;

/** Most of them ask for what one server does anyway, and are only checked. */
export function readHeaders(request: ApiRequest): { format: Format; timeoutMs: number } {
  const { headers } = request;
  for (const name of ["x-typecheck", "x-linearized", "x-performance-hints"] as const) {
    if (!/^(true|false)$/i.test(headers[name] ?? "true"))
      throw invalidHeader(name, "Must be a boolean value.");
  }
  const { "x-last-txn-ts": time = "0", "x-max-contention-retries": retries = "0" } = headers;
  if (parseLong(time) === undefined) throw invalidHeader("x-last-txn-ts", `Invalid timestamp '${time}'.`);
  const count = parseLong(retries);
  if (count === undefined) throw invalidHeader("x-max-contention-retries", `Invalid number '${retries}'.`);
  if (count < 0 || count > MAX_CONTENTION_RETRIES)
    throw invalidHeader("x-max-contention-retries", `Must be between 0 and ${MAX_CONTENTION_RETRIES}.`);
  checkTags(request, "x-query-tags");
  const given = headers["x-format"] ?? "simple";
  const format = FORMATS.find((each) => each === given);
  if (!format) throw invalidHeader("x-format", `Invalid format ${given}`);
  return { format, timeoutMs: timeoutOf(request, "x-query-timeout-ms") };
}

export function responseHeaders(request: ApiRequest): Record<string, string> {
  return { "x-faunadb-build": "rewild", traceparent: traceParent(request) };
}

function computeOps(work: number): number {
  return 1 + Math.floor(work / 50);
}

/** Starts measuring. The result gives the `stats` of an event or a page, for the work done since. */
export function eventStats(transaction: Transaction): () => typeof NO_EVENT_STATS {
  const { reads, bytesRead, work } = transaction.shownUsage;
  const { elapsedMs } = transaction;
  return () => {
    const usage = transaction.shownUsage;
    return {
      ...NO_EVENT_STATS,
      read_ops: usage.reads - reads,
      storage_bytes_read: usage.bytesRead - bytesRead,
      compute_ops: computeOps(usage.work - work),
      processing_time_ms: transaction.elapsedMs - elapsedMs,
    };
  };
}

/** Fauna billed by these. Ours count the same kinds of work, not its prices. */
export function statsOf({ shownUsage: usage, elapsedMs }: Transaction): object {
  return {
    compute_ops: computeOps(usage.work),
    read_ops: usage.reads,
    write_ops: usage.writes,
    query_time_ms: elapsedMs,
    contention_retries: 0,
    storage_bytes_read: usage.bytesRead,
    storage_bytes_write: usage.bytesWritten,
    rate_limits_hit: [],
  };
}
