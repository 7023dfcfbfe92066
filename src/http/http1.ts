import { createServer, IncomingMessage, type ServerResponse } from "node:http";
import type { Writable } from "node:stream";
import type { ApiResponse } from "../engine/messages";
import { type Protocol, type ProtocolOptions, STREAM_HEADERS, type Upgrader } from "./protocol";
import { REQUEST_ID_HEADER, requestId } from "./request-id";

/** A response this long may not fit the socket's buffer in one write. */
const LONG_RESPONSE_BYTES = 64 * 1024;
const DRAIN_SWEEP_MS = 50;

export function createHttp1({ respond, upgrader, timeouts, log }: ProtocolOptions): Protocol {
  const server = createServer({
    IncomingMessage: upgradingOnlyFor(upgrader),
    headersTimeout: timeouts.headers,
    requestTimeout: timeouts.request,
    keepAliveTimeout: timeouts.idle,
    connectionsCheckingInterval: Math.ceil(timeouts.headers / 10),
  });
  let drainSweep: NodeJS.Timeout | undefined;

  async function serve(req: IncomingMessage, res: ServerResponse, awaitsContinue: boolean): Promise<void> {
    const id = requestId(req.headers);
    try {
      const response = await respond({
        id,
        method: req.method ?? "",
        target: req.url ?? "",
        headers: req.headers,
        openBody() {
          if (awaitsContinue) res.writeContinue();
          return req;
        },
        isAborted: () => !req.complete,
      });
      if (res.destroyed) return;
      if (response.stream) keepOpen(res, id, response, response.stream);
      else send(req, res, id, response);
    } catch (error) {
      log.error({ id, err: error }, "A response could not be sent");
      res.destroy();
    }
  }

  function send(
    req: IncomingMessage,
    res: ServerResponse,
    id: string,
    { status, headers, body }: ApiResponse,
  ): void {
    const length = Buffer.byteLength(body);
    // A flat list of names and values, which costs a fraction of a merged object.
    const head = ["content-length", String(length), REQUEST_ID_HEADER, id];
    for (const [name, value] of Object.entries(headers)) head.push(name, value);
    if (drainSweep !== undefined) head.push("connection", "close");
    res.writeHead(status, head);
    // Node may close the connection of an ended response, so it is not ended while bytes are under way.
    if (!req.complete) sendAndLinger(req, res, body);
    else if (length >= LONG_RESPONSE_BYTES) res.write(body, () => res.end());
    else res.end(body);
  }

  function keepOpen(
    res: ServerResponse,
    id: string,
    { status, headers }: ApiResponse,
    start: (sink: Writable) => void,
  ): void {
    res.writeHead(status, { ...headers, ...STREAM_HEADERS, [REQUEST_ID_HEADER]: id }).flushHeaders();
    // One that is pipelined behind another has no socket yet, and would never hear that the client has gone.
    if (res.socket) start(res);
    else res.once("socket", () => start(res));
  }

  /** Answers at once, and throws away the rest of the request for a while so that the client can read it. */
  function sendAndLinger(req: IncomingMessage, res: ServerResponse, body: string): void {
    const timer = setTimeout(() => res.destroy(), timeouts.linger).unref();
    res.once("close", () => clearTimeout(timer));
    res.flushHeaders();
    res.write(body);
    req.once("end", () => res.end()).resume();
  }

  server.on("request", (req, res) => void serve(req, res, false));
  server.on("checkContinue", (req, res) => void serve(req, res, true));
  server.on("upgrade", (req, socket, head) => upgrader?.accept(req, socket, head));
  // This server never listens itself, but only on this event does Node start to enforce its timeouts.
  server.emit("listening");

  return {
    accept(socket) {
      server.emit("connection", socket);
      socket.resume();
    },
    drain() {
      upgrader?.drain();
      server.closeIdleConnections();
      // A response that is already on its way promised to keep its connection, which falls idle later.
      drainSweep = setInterval(() => server.closeIdleConnections(), DRAIN_SWEEP_MS);
    },
    close() {
      clearInterval(drainSweep);
      server.close();
    },
  };
}

/**
 * Once a server listens for upgrades, Node hands it every offer of one, such as the `h2c` that Java's client adds to
 * ordinary requests. It goes by the request's `upgrade`, and Node 20 has no other way to decline.
 */
function upgradingOnlyFor(upgrader: Upgrader | undefined): typeof IncomingMessage {
  return class extends IncomingMessage {
    declare private offersUpgrade: boolean | null;

    get upgrade(): boolean {
      return this.offersUpgrade === true && (this.method === "CONNECT" || upgrader?.wants(this) === true);
    }

    set upgrade(offered: boolean | null) {
      this.offersUpgrade = offered;
    }
  };
}
