import type { IncomingHttpHeaders } from "node:http";
import type { Reply } from "../engine/engine";
import type { ApiResponse } from "../engine/messages";
import { REQUEST_ID_HEADER } from "./request-id";

// Any origin may call: a request is authorized by the secret it carries, never by a cookie or its address.

export function preflight(headers: IncomingHttpHeaders): ApiResponse {
  const requested = headers["access-control-request-headers"];
  return {
    status: 200,
    headers: {
      ...allowOrigin(headers.origin ?? "*"),
      "access-control-allow-methods": "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS",
      ...(requested === undefined ? {} : { "access-control-allow-headers": requested }),
      "access-control-max-age": "86400",
      vary: "origin, access-control-request-headers",
    },
    body: "",
  };
}

/** Lets a page from `origin` read the response and all its headers. */
export function shareWith(origin: string, response: Reply): Reply {
  return {
    ...response,
    headers: {
      ...response.headers,
      ...allowOrigin(origin),
      // Browsers take "*" literally on a request with credentials, so the names are listed.
      "access-control-expose-headers": [...Object.keys(response.headers), REQUEST_ID_HEADER].join(", "),
      vary: "origin",
    },
  };
}

function allowOrigin(origin: string): Record<string, string> {
  return { "access-control-allow-origin": origin, "access-control-allow-credentials": "true" };
}
