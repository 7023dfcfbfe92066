import { DEFAULT_TIMEOUT_MS, type Transaction } from "../../db/transaction";
import type { ApiRequest } from "../messages";
import { Refusal } from "./api";

const MAX_TIMEOUT_MS = 600_000;

export function timeoutOf({ headers }: ApiRequest): number {
  const given = headers["x-query-timeout"];
  if (given === undefined) return DEFAULT_TIMEOUT_MS;
  const invalid = (reason: string): Refusal =>
    new Refusal(400, `Invalid header 'X-Query-Timeout': ${reason}`);
  if (!/^-?\d+$/.test(given)) throw invalid(`Invalid number '${given}'.`);
  const timeout = Number(given);
  if (timeout <= 0) throw invalid("Must be greater than 0.");
  if (timeout > MAX_TIMEOUT_MS) throw invalid(`Must be less than or equal to ${MAX_TIMEOUT_MS}.`);
  return timeout;
}

/** Fauna billed by these, so drivers and tools expect them all. Ours count the same kinds of work, not its prices. */
export function metricHeaders(
  request: ApiRequest,
  body: string,
  transaction: Transaction,
): Record<string, string> {
  const { usage } = transaction;
  const tags = request.headers["x-fauna-tags"];
  return {
    "x-txn-time": String(transaction.now),
    "x-faunadb-build": "rewild",
    "x-query-time": String(transaction.elapsedMs),
    "x-txn-retries": "0",
    "x-compute-ops": String(1 + Math.floor(usage.work / 50)),
    "x-byte-read-ops": String(usage.reads),
    "x-byte-write-ops": String(usage.writes),
    "x-query-bytes-in": String(request.body.length),
    "x-query-bytes-out": String(Buffer.byteLength(body)),
    "x-storage-bytes-read": String(usage.bytesRead),
    "x-storage-bytes-write": String(usage.bytesWritten),
    ...(tags === undefined ? {} : { "x-fauna-tags": tags }),
  };
}
