import { randomUUID } from "node:crypto";
import { QueryError } from "../../db/errors";
import { DEFAULT_TIMEOUT_MS, type Transaction } from "../../db/transaction";
import type { ApiRequest } from "../messages";
import { MAX_TIMEOUT_MS } from "../time-limit";

export function invalidHeader(name: string, reason: string): QueryError {
  return new QueryError("bad request", `Invalid header '${name}': ${reason}`);
}

export function timeoutOf(
  { headers }: ApiRequest,
  name: "x-query-timeout" | "x-query-timeout-ms" = "x-query-timeout",
): number {
  const given = headers[name];
  if (given === undefined) return DEFAULT_TIMEOUT_MS;
  const invalid = (reason: string): QueryError => invalidHeader(name, reason);
  if (!/^[-+]?\d+$/.test(given)) throw invalid(`Invalid number '${given}'.`);
  const timeout = Number(given);
  if (timeout <= 0) throw invalid("Must be greater than 0.");
  if (timeout > MAX_TIMEOUT_MS) throw invalid(`Must be less than or equal to ${MAX_TIMEOUT_MS}.`);
  return timeout;
}

const TAG_LIMITS = { header: 3000, pairs: 25, key: 40, value: 80 };

function faultOfTags(header: string): string | undefined {
  if (header.length > TAG_LIMITS.header) return "header is too long";
  if (!/^\w+=\w+(,\w+=\w+)*$/.test(header)) return "invalid tags";
  const pairs = header.split(",").map((pair) => pair.split("=") as [string, string]);
  if (pairs.length > TAG_LIMITS.pairs) return "too many tags";
  if (pairs.some(([key]) => key.length > TAG_LIMITS.key)) return "invalid key";
  if (pairs.some(([, value]) => value.length > TAG_LIMITS.value)) return "invalid value";
  return new Map(pairs).size < pairs.length ? "duplicate key" : undefined;
}

export function checkTags(
  { headers }: ApiRequest,
  name: "x-fauna-tags" | "x-query-tags" = "x-fauna-tags",
): void {
  const tags = headers[name];
  const fault = tags && faultOfTags(tags);
  if (fault) throw invalidHeader(name, fault);
}

const TRACE_PARENT = /^[\da-f]{2}-(?!0{32})([\da-f]{32})-[\da-f]{16}-[\da-f]{2}$/;

/** A new span in the caller's W3C trace, or in one of its own. Nothing is sampled. */
export function traceParent({ headers }: ApiRequest): string {
  const random = randomUUID().replaceAll("-", "");
  const trace = TRACE_PARENT.exec(headers.traceparent ?? "")?.[1] ?? random;
  return `00-${trace}-${random.slice(16)}-00`;
}

/** What every answer carries, also one to a caller who is not known. `time` is in microseconds. */
export function commonHeaders(request: ApiRequest, time: number): Record<string, string> {
  const tags = request.headers["x-fauna-tags"];
  return {
    "x-txn-time": String(time),
    "x-faunadb-build": "rewild",
    traceparent: traceParent(request),
    // Fauna echoed them last to first.
    ...(tags && !faultOfTags(tags) ? { "x-fauna-tags": tags.split(",").reverse().join(",") } : {}),
  };
}

/** Fauna billed by these, so drivers and tools expect them all. Ours count the same kinds of work, not its prices. */
export function metricHeaders(
  request: ApiRequest,
  body: string,
  transaction: Transaction,
): Record<string, string> {
  const usage = transaction.shownUsage;
  return {
    ...commonHeaders(request, transaction.now),
    "x-query-time": String(transaction.elapsedMs),
    "x-txn-retries": "0",
    "x-compute-ops": String(1 + Math.floor(usage.work / 50)),
    "x-byte-read-ops": String(usage.reads),
    "x-byte-write-ops": String(usage.writes),
    "x-query-bytes-in": String(request.body.length),
    "x-query-bytes-out": String(Buffer.byteLength(body)),
    "x-storage-bytes-read": String(usage.bytesRead),
    "x-storage-bytes-write": String(usage.bytesWritten),
  };
}
