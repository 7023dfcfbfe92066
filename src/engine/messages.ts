import { STATUS_CODES } from "node:http";

/** What passes between a listener and the engine. All of it can be sent to a worker thread. */

export type Route = "graphql" | "import" | "fql4" | "fql10";

export interface ApiRequest {
  readonly route: Route;
  readonly method: "GET" | "POST";
  /** The URL's query string, without the question mark. */
  readonly search: string;
  /** Those of `FORWARDED_HEADERS` that were sent. */
  readonly headers: RequestHeaders;
  /** It must own its whole buffer: sending a view to a worker copies all that lies behind it. */
  readonly body: Uint8Array;
}

export const FORWARDED_HEADERS = [
  "authorization",
  "x-schema-preview",
  "x-faunadb-api-version",
  "x-query-timeout",
  "x-fauna-tags",
  "x-format",
  "x-typecheck",
  "x-linearized",
  "x-performance-hints",
  "x-last-txn-ts",
  "x-max-contention-retries",
  "x-query-timeout-ms",
  "x-query-tags",
  "traceparent",
  "x-rewild-explain",
] as const;

export type RequestHeaders = Partial<Record<(typeof FORWARDED_HEADERS)[number], string>>;

export interface ApiResponse {
  readonly status: number;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

const FQL10_CODES: Partial<Record<number, string>> = {
  401: "unauthorized",
  403: "forbidden",
  404: "not_found",
  405: "method_not_allowed",
  409: "contended_transaction",
  413: "request_size_exceeded",
  429: "limit_exceeded",
  440: "time_out",
  500: "internal_error",
  503: "time_out",
};

/** A refusal of the request as a whole, in the error format of the route's API. */
export function refusal(route: Route, status: number, message: string): ApiResponse {
  if (route === "import") return textResponse(status, message);
  if (route === "graphql") return jsonResponse(status, JSON.stringify({ errors: [{ message }] }));
  if (route === "fql10")
    return jsonResponse(
      status,
      JSON.stringify({ error: { code: FQL10_CODES[status] ?? "invalid_request", message } }),
    );
  // The v4 driver parses every body as JSON and reads `errors[0]`, whatever the status.
  const code = status === 413 ? "request too large" : STATUS_CODES[status]?.toLowerCase();
  return jsonResponse(status, JSON.stringify({ errors: [{ code, description: message }] }));
}

export function textResponse(status: number, body: string): ApiResponse {
  return {
    status,
    headers: { "content-type": "text/plain; charset=utf-8", "x-content-type-options": "nosniff" },
    body,
  };
}

export function jsonResponse(status: number, body: string, headers?: Record<string, string>): ApiResponse {
  return { status, headers: { "content-type": "application/json;charset=utf-8", ...headers }, body };
}
