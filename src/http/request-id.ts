import { randomUUID } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";

export const REQUEST_ID_HEADER = "x-request-id";

/** What proxies make: UUIDs, hex, Base64 and trace ids. It is sent back, so nothing else gets through. */
const WELL_FORMED = /^[\w.:=+/@-]{1,200}$/;

/** The id that a proxy gave the request, or else a new one. */
export function requestId(headers: IncomingHttpHeaders): string {
  const given = headers[REQUEST_ID_HEADER];
  return typeof given === "string" && WELL_FORMED.test(given) ? given : randomUUID();
}
