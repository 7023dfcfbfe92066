import { METHODS } from "node:http";
import type { Level, Logger } from "pino";
import type { Metrics } from "./metrics";
import type { Responder } from "./request";
import { routeNamer, type Routes } from "./router";

const SLOW_MS = 1000;

/** Stands for what the caller made up, which could be a secret and has no bound. */
const OTHER = "other";

/** Counts and logs each request when its answer is ready. Of what the caller wrote, only the id is recorded. */
export function observed(respond: Responder, routes: Routes, metrics: Metrics, log: Logger): Responder {
  const routeOf = routeNamer(routes);
  return async (request) => {
    const startedAt = performance.now();
    const reply = await respond(request);
    const ms = performance.now() - startedAt;
    const { status, body, stream } = reply;
    const route = routeOf(request.target) ?? OTHER;
    metrics.record(route, status, ms / 1000);

    const level = levelOf(status, ms);
    if (log.isLevelEnabled(level)) {
      const method = METHODS.includes(request.method) ? request.method : OTHER;
      const size = stream ? { stream: true } : { bytes: method === "HEAD" ? 0 : Buffer.byteLength(body) };
      log[level]({ id: request.id, route, method, status, ms: Number(ms.toFixed(1)), ...size }, "Request");
    }
    return reply;
  };
}

/** An outage or a full disk fails every request alike. The engine logs those, at intervals. */
function levelOf(status: number, ms: number): Level {
  if (status === 500) return "error";
  return ms >= SLOW_MS ? "info" : "debug";
}
