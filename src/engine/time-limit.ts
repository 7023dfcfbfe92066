import { DEFAULT_TIMEOUT_MS } from "../db/transaction";
import type { Job } from "./executor";
import type { ApiRequest, Route } from "./messages";

export const MAX_TIMEOUT_MS = 600_000;

const TIMEOUT_HEADERS: Partial<Record<Route, "x-query-timeout" | "x-query-timeout-ms">> = {
  fql4: "x-query-timeout",
  "fql4-stream": "x-query-timeout",
  fql10: "x-query-timeout-ms",
  "fql10-feed": "x-query-timeout-ms",
};

/** The time that a request asks for. A header that is not valid is left for its API to refuse. */
export function timeLimitOf({ route, headers, poll }: ApiRequest): number {
  const name = TIMEOUT_HEADERS[route];
  const asked = name && !poll ? Number(headers[name]) : 0;
  return asked > 0 && asked <= MAX_TIMEOUT_MS ? asked : DEFAULT_TIMEOUT_MS;
}

/** The same on every thread, and never set back. */
export function steadyMs(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1000 + nanoseconds / 1e6;
}

/** How much of its time a job has used by `now`. */
export function ageOf({ countsFrom }: Job, now: number): number {
  return countsFrom === undefined ? 0 : now - countsFrom;
}
