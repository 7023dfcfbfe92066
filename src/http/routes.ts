import type { IncomingHttpHeaders } from "node:http";
import type { Engine } from "../engine/engine";
import {
  FORWARDED_HEADERS,
  refusal,
  type ApiRequest,
  type RequestHeaders,
  type Route,
} from "../engine/messages";
import type { Sender } from "../engine/sharing/senders";
import { readBody } from "./body";
import { answerWithEvents, eventStreamWish } from "./graphql/event-stream";
import { readForm } from "./multipart";
import { ping } from "./ping";
import type { Endpoint, Handler, Routes } from "./router";

const SCHEMA_FOLDER = "/schema/1/";
const GRAPHQL_MEGABYTES = 16;

export function createRoutes(engine: Engine): Routes {
  return new Map([
    ["/graphql", graphqlEndpoint(engine)],
    ["/import", engineEndpoint(engine, "import", ["POST"], { limitInMegabytes: 10 })],
    ["/", engineEndpoint(engine, "fql4", ["GET", "POST"], { limitInMegabytes: 16 })],
    ["/linearized", engineEndpoint(engine, "fql4", ["POST"], { limitInMegabytes: 16 })],
    ["/stream", engineEndpoint(engine, "fql4-stream", ["POST"], { limitInMegabytes: 16 })],
    ["/query/1", engineEndpoint(engine, "fql10", ["POST"], { limitInMegabytes: 16 })],
    [
      SCHEMA_FOLDER,
      engineEndpoint(engine, "schema", ["GET", "POST"], {
        limitInMegabytes: 8,
        vetsFirst: true,
        takesForm: true,
        folder: SCHEMA_FOLDER,
      }),
    ],
    ["/stream/1", engineEndpoint(engine, "fql10-stream", ["POST"], { limitInMegabytes: 16 })],
    ["/feed/1", engineEndpoint(engine, "fql10-feed", ["POST"], { limitInMegabytes: 16 })],
    [
      "/push",
      engineEndpoint(engine, "push", ["POST"], { limitInMegabytes: 16, vetsFirst: true, takesForm: true }),
    ],
    ["/load", engineEndpoint(engine, "load", ["POST"], { limitInMegabytes: 64, vetsFirst: true })],
    ["/export", engineEndpoint(engine, "export", ["POST"], { limitInMegabytes: 1 })],
    ["/ping", { handlers: { GET: ping } }],
  ]);
}

interface EndpointOptions {
  readonly limitInMegabytes: number;
  /**
   * It serves only trusted callers, and its body is costly to take in. So a secret that is not known as trusted is
   * first tried on a request with no body, path or parameters, which must change nothing.
   */
  readonly vetsFirst?: boolean;
  /** Its body reaches the engine as the parts of a multipart form. */
  readonly takesForm?: boolean;
  /** For a route with paths below it. */
  readonly folder?: string;
}

/** A request may ask for server-sent events, or stand for a message on a WebSocket. */
function graphqlEndpoint(engine: Engine): Endpoint {
  function handlerFor(method: ApiRequest["method"]): Handler {
    return async (request, search) => {
      const { id, message } = request;
      const headers = forwarded(request.headers);
      const wish = request.method === "HEAD" ? undefined : eventStreamWish(request.headers.accept);
      const transport = message ? "websocket" : wish && "sse";
      const findSender = (): Sender => engine.senderOf(headers.authorization);
      const body =
        message ??
        (method === "POST" ? await readBody(request, GRAPHQL_MEGABYTES, findSender) : new Uint8Array(0));
      const reply = await engine.handle({ id, route: "graphql", method, search, headers, body, transport });
      return wish ? answerWithEvents(reply, wish) : reply;
    };
  }
  return {
    handlers: { GET: handlerFor("GET"), POST: handlerFor("POST") },
    refuse: (status, message) => refusal("graphql", status, message),
  };
}

function engineEndpoint(
  engine: Engine,
  route: Route,
  methods: readonly ApiRequest["method"][],
  { limitInMegabytes, vetsFirst = false, takesForm = false, folder }: EndpointOptions,
): Endpoint {
  function handlerFor(method: ApiRequest["method"]): Handler {
    return async (request, search, path) => {
      const headers = forwarded(request.headers);
      const findSender = (): Sender => engine.senderOf(headers.authorization);
      if (vetsFirst && method === "POST" && findSender().kind !== "trusted") {
        const answer = await engine.handle({
          id: request.id,
          route,
          method,
          search: "",
          headers,
          body: new Uint8Array(0),
        });
        if (findSender().kind !== "trusted") return answer;
      }
      const body =
        method === "POST" ? await readBody(request, limitInMegabytes, findSender) : new Uint8Array(0);
      const content =
        takesForm && body.length > 0
          ? { body: new Uint8Array(0), upload: await readForm(request.headers["content-type"], body) }
          : { body };
      const below = folder === undefined ? undefined : { path: path.slice(folder.length) };
      return await engine.handle({ id: request.id, route, method, search, headers, ...below, ...content });
    };
  }
  return {
    handlers: Object.fromEntries(methods.map((method) => [method, handlerFor(method)])),
    refuse: (status, message) => refusal(route, status, message),
  };
}

function forwarded(headers: IncomingHttpHeaders): RequestHeaders {
  const picked: RequestHeaders = {};
  for (const name of FORWARDED_HEADERS) {
    const value = headers[name];
    if (typeof value === "string") picked[name] = value;
  }
  return picked;
}
