import type { Logger } from "pino";
import type { Reply } from "../engine/engine";
import { refusal, type ApiResponse } from "../engine/messages";
import { preflight, shareWith } from "./cors";
import { HttpError, type HttpRequest, type Responder } from "./request";

/** `search` is the query string without its question mark. */
export type Handler = (request: HttpRequest, search: string, path: string) => Reply | Promise<Reply>;

export interface Endpoint {
  /** By method. The GET handler also answers HEAD. */
  readonly handlers: Readonly<Record<string, Handler>>;
  /** Words a refusal in the endpoint's own error format, if that is not the envelope of FQL v4. */
  readonly refuse?: (status: number, message: string) => ApiResponse;
}

/** By path, without a trailing slash. A key that has one stands for every path below it, except the root's. */
export type Routes = ReadonlyMap<string, Endpoint>;

export function createRouter(routes: Routes, log: Logger): Responder {
  const keyOf = keyFinder(routes);
  return async (request) => {
    if (request.method === "OPTIONS") return preflight(request.headers);

    const { path, search } = splitTarget(request.target);
    const key = keyOf(path);
    const endpoint = key === undefined ? undefined : routes.get(key);
    let response: Reply;
    try {
      response = await findHandler(endpoint, request.method)(request, search, path);
    } catch (error) {
      if (!(error instanceof HttpError))
        log.error({ id: request.id, err: error, route: key }, "A request failed");
      response = refuse(endpoint, error instanceof HttpError ? error : new HttpError(500, "Internal error."));
    }
    const { origin } = request.headers;
    return origin === undefined ? response : shareWith(origin, response);
  };
}

/** Returns a function that gives the key of the route which serves a target. */
export function routeNamer(routes: Routes): (target: string) => string | undefined {
  const keyOf = keyFinder(routes);
  return (target) => keyOf(splitTarget(target).path);
}

function keyFinder(routes: Routes): (path: string) => string | undefined {
  const folders = [...routes.keys()].filter((key) => key !== "/" && key.endsWith("/"));
  return (path) => (routes.has(path) ? path : folders.find((folder) => path.startsWith(folder)));
}

export function splitTarget(target: string): { path: string; search: string } {
  const mark = target.indexOf("?");
  const path = mark === -1 ? target : target.slice(0, mark);
  return {
    path: path.length > 1 && path.endsWith("/") ? path.slice(0, -1) : path,
    search: mark === -1 ? "" : target.slice(mark + 1),
  };
}

function findHandler(endpoint: Endpoint | undefined, method: string): Handler {
  if (endpoint === undefined) throw new HttpError(404, "Not Found");
  const { handlers } = endpoint;
  const name = method === "HEAD" ? "GET" : method;
  const handler = Object.hasOwn(handlers, name) ? handlers[name] : undefined;
  if (handler !== undefined) return handler;
  const allow = Object.keys(handlers).join(", ");
  throw new HttpError(405, `Allowed methods are ${allow}.`, { allow });
}

function refuse(endpoint: Endpoint | undefined, error: HttpError): ApiResponse {
  const response =
    endpoint?.refuse?.(error.status, error.message) ?? refusal("fql4", error.status, error.message);
  return { ...response, headers: { ...response.headers, ...error.headers } };
}
