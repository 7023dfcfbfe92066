import type { Engine } from "../engine/engine";
import { jsonResponse, refusal, type ApiResponse } from "../engine/messages";
import type { Metrics } from "./metrics";
import type { HttpRequest } from "./request";
import type { Endpoint, Routes } from "./router";

/** The routes for load balancers and monitoring. */
export function createOperationRoutes(engine: Engine, metrics: Metrics, isDraining: () => boolean): Routes {
  async function ready(): Promise<ApiResponse> {
    const status = isDraining() ? "draining" : (await engine.isReady()) ? "ready" : "unavailable";
    const headers = { "cache-control": "no-store" };
    return jsonResponse(status === "ready" ? 200 : 503, JSON.stringify({ status }), headers);
  }

  async function scrape({ id, headers: { authorization } }: HttpRequest): Promise<ApiResponse> {
    const verdict = await engine.handle({
      id,
      route: "metrics",
      method: "GET",
      search: "",
      headers: { authorization },
      body: new Uint8Array(0),
    });
    return verdict.status === 200 ? await metrics.report(engine.load) : verdict;
  }

  return new Map<string, Endpoint>([
    ["/ready", { handlers: { GET: ready } }],
    [
      "/metrics",
      { handlers: { GET: scrape }, refuse: (status, message) => refusal("metrics", status, message) },
    ],
  ]);
}
