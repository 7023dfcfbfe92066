import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import type { Logger } from "pino";
import type { Responder } from "./request";

/** One version of HTTP, serving the sockets that the listener hands it. */
export interface Protocol {
  accept(socket: Socket): void;
  /** From now on, each connection closes once it has no request in flight. */
  drain(): void;
  /** Releases what is left when all connections have closed. */
  close?(): void;
}

/** Takes over the connections of HTTP/1.1 that ask for another protocol. */
export interface Upgrader {
  /** If not, the request is served as though it had not asked. */
  wants(request: IncomingMessage): boolean;
  /** @param head what has been read beyond the request */
  accept(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** As `Protocol.drain`. */
  drain(): void;
}

export interface ProtocolOptions {
  readonly respond: Responder;
  readonly upgrader?: Upgrader;
  readonly timeouts: Timeouts;
  readonly log: Logger;
}

/** They keep proxies from holding back the events of a response that stays open. */
export const STREAM_HEADERS = { "cache-control": "no-cache, no-transform", "x-accel-buffering": "no" };

/** All in milliseconds. */
export interface Timeouts {
  /** For a new connection's first bytes, for its TLS handshake, and for the headers of an HTTP/1.1 request. */
  readonly headers: number;
  /** For a whole request to arrive. */
  readonly request: number;
  /** For a connection to stay open between requests. */
  readonly idle: number;
  /** For a client that is still sending to notice our last word. Hanging up at once can destroy it unread. */
  readonly linger: number;
  /** For requests in flight to finish when the server stops. */
  readonly drain: number;
}

/** The time for draining is a setting of the server. */
export const DEFAULT_TIMEOUTS: Omit<Timeouts, "drain"> = {
  headers: 30_000,
  request: 300_000,
  // Above the 60 seconds usual in load balancers, so that they never reuse a connection as we close it.
  idle: 72_000,
  linger: 5_000,
};
