import { STATUS_CODES } from "node:http";
import type { UploadedFile } from "../import/fsl/upload";
import type { Poll, Progress, Subscription } from "./streams/protocol";

/** What passes between a listener and the engine. All of it can be sent to a worker thread. */

export type Route =
  | "graphql"
  | "import"
  | "fql4"
  | "fql4-stream"
  | "fql10"
  | "fql10-stream"
  | "fql10-feed"
  | "schema"
  | "push"
  | "load"
  | "export"
  | "metrics";

export interface ApiRequest {
  /** Names the request in the log. */
  readonly id?: string;
  readonly route: Route;
  readonly method: "GET" | "POST";
  /** The URL's query string, without the question mark. */
  readonly search: string;
  /** Those of `FORWARDED_HEADERS` that were sent. */
  readonly headers: RequestHeaders;
  /** It must own its whole buffer: sending a view to a worker copies all that lies behind it. */
  readonly body: Uint8Array;
  /** Set by the engine when it runs the request of an open stream again, without its body. */
  readonly poll?: Poll;
  /** For a GraphQL request that can take more than one result. Over `websocket`, the body is the whole message. */
  readonly transport?: "sse" | "websocket" | undefined;
  /** For a route with paths below it: the rest of the path, still URL-encoded. */
  readonly path?: string;
  /** For a route that takes forms: the parts of one, in place of the body. */
  readonly upload?: readonly UploadedFile[] | undefined;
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
  /** The response stays open, and its body is what polls give. */
  readonly subscription?: Subscription;
  /** In the answer to a poll. */
  readonly progress?: Progress;
}

/** Their errors are a message alone. */
const MESSAGE_ROUTES: readonly Route[] = ["schema", "push", "load", "export", "metrics"];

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
  507: "insufficient_storage",
};

/** A refusal of the request as a whole, in the error format of the route's API. */
export function refusal(route: Route, status: number, message: string): ApiResponse {
  if (route === "import") return textResponse(status, message);
  if (MESSAGE_ROUTES.includes(route)) return jsonResponse(status, JSON.stringify({ error: { message } }));
  if (route === "graphql") return jsonResponse(status, JSON.stringify({ errors: [{ message }] }));
  if (route.startsWith("fql10"))
    return jsonResponse(status, JSON.stringify({ error: fql10Error(status, message) }));
  // The v4 driver parses every body as JSON and reads `errors[0]`, whatever the status.
  return jsonResponse(status, JSON.stringify({ errors: [fql4Error(status, message)] }));
}

export function refusalOf({ route, poll }: ApiRequest, status: number, message: string): ApiResponse {
  return poll ? closingEvent(route, status, message) : refusal(route, status, message);
}

/** A refusal for a stream whose status has been sent: its last event. It belongs to no transaction. */
export function closingEvent(route: Route, status: number, message: string): ApiResponse {
  // With no last word, a GraphQL client connects again, perhaps to another node.
  if (route === "graphql") return jsonResponse(status, status === 503 ? "" : graphqlEnding([{ message }]));
  if (route === "fql10-stream")
    return jsonResponse(status, `${fql10ErrorEvent(JSON.stringify(fql10Error(status, message)))}\r\n`);
  return jsonResponse(status, fql4Event("error", 0, JSON.stringify(fql4Error(status, message))));
}

/** Each line of a GraphQL stream is JSON: an object is a result, and an array holds the errors that end it. */
export function graphqlEnding(errors: readonly object[]): string {
  return `${JSON.stringify(errors)}\n`;
}

function fql10Error(status: number, message: string): object {
  return { code: FQL10_CODES[status] ?? "invalid_request", message };
}

export const NO_EVENT_STATS = {
  read_ops: 0,
  storage_bytes_read: 0,
  compute_ops: 0,
  processing_time_ms: 0,
  rate_limits_hit: [],
};

export function fql10ErrorEvent(errorJson: string, stats = NO_EVENT_STATS): string {
  return `{"type":"error","error":${errorJson},"stats":${JSON.stringify(stats)}}`;
}

function fql4Error(status: number, description: string): object {
  return { code: status === 413 ? "request too large" : STATUS_CODES[status]?.toLowerCase(), description };
}

export function fql4Event(type: string, txn: number, json: string): string {
  return `{"type":"${type}","txn":${txn},"event":${json}}\r\n`;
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
