import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Engine } from "../engine/engine";
import type { ApiResponse } from "../engine/messages";

/** In seconds. A read by id takes well under a millisecond, and a request may run for minutes. */
const BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120];

let processRegistry: Registry | undefined;

/** The library's collectors cannot be stopped, so a process gets one set, and only once somebody asks. */
function processMetrics(): Promise<string> {
  if (!processRegistry) {
    processRegistry = new Registry();
    collectDefaultMetrics({ register: processRegistry });
  }
  return processRegistry.metrics();
}

/** One server's figures. */
export class Metrics {
  private readonly registry = new Registry();

  private readonly requests = new Counter({
    name: "rewild_requests_total",
    help: "Requests answered.",
    labelNames: ["route", "status"],
    registers: [this.registry],
  });

  private readonly durations = new Histogram({
    name: "rewild_request_duration_seconds",
    help: "Time from a request's headers until its answer is ready.",
    labelNames: ["route"],
    buckets: BUCKETS,
    registers: [this.registry],
  });

  private readonly inFlight = new Gauge({
    name: "rewild_requests_in_flight",
    help: "Requests and polls of streams that are running or queued.",
    registers: [this.registry],
  });

  private readonly streams = new Gauge({
    name: "rewild_open_streams",
    help: "Streams that are open.",
    registers: [this.registry],
  });

  /** Each route and status is kept for ever, so neither may be the caller's to choose. */
  record(route: string, status: number, seconds: number): void {
    this.requests.inc({ route, status });
    this.durations.observe({ route }, seconds);
  }

  async report(load: Engine["load"]): Promise<ApiResponse> {
    this.inFlight.set(load.requests);
    this.streams.set(load.streams);
    return {
      status: 200,
      headers: { "content-type": this.registry.contentType, "cache-control": "no-store" },
      body: `${await this.registry.metrics()}\n${await processMetrics()}`,
    };
  }
}
