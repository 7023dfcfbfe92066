import { once } from "node:events";
import { createServer, isIPv6, type AddressInfo, type Server, type Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import type { Certificate } from "./certificate";
import { createHttp1 } from "./http1";
import { createHttp2 } from "./http2";
import type { Protocol, ProtocolOptions } from "./protocol";
import { sniff, type HttpVersion } from "./sniff";
import { createTls } from "./tls";

export interface ListenOptions extends ProtocolOptions {
  readonly host: string;
  readonly ports: readonly number[];
  /** With one, every port speaks TLS and nothing else. */
  readonly certificate?: Certificate;
}

export interface Listener {
  /** One for each port, in order. */
  readonly urls: string[];
  /** Gives new connections another certificate, if it began with one. */
  renew(certificate: Certificate): void;
  /** Stops accepting, and resolves when every connection has finished its requests or run out of time. */
  close(): Promise<void>;
}

const LISTEN_FAILURES = new Map([
  ["EADDRINUSE", "the port is already in use"],
  ["EACCES", "permission to use the port was denied"],
  ["EADDRNOTAVAIL", "the host is not an address of this machine"],
  ["ENOTFOUND", "the host name is unknown"],
]);

/** A client cannot connect to "every address", so URLs name the loopback one instead. */
const LOOPBACK_FOR_WILDCARD = new Map([
  ["0.0.0.0", "127.0.0.1"],
  ["::", "::1"],
]);

/** Without the probes, a quiet stream whose client lost its network would stay open for ever. */
const SOCKET_OPTIONS = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 };

/** Serves HTTP/1.1 and HTTP/2 on every port, or rejects and holds none of them. */
export async function listen(options: ListenOptions): Promise<Listener> {
  const { host, ports, certificate, timeouts, log } = options;
  const protocols: Record<HttpVersion, Protocol> = {
    http1: createHttp1(options),
    http2: createHttp2(options),
  };
  const tls = certificate && createTls(certificate, options);
  const servers: Server[] = [];
  const sockets = new Set<Socket>();
  const unidentified = new Set<Socket>();

  function track(socket: Socket): void {
    sockets.add(socket);
    // Not the whole error: one of Node's HTTP parser carries the bytes that were received, secret included.
    socket.on("error", ({ code }: NodeJS.ErrnoException) => log.debug({ code }, "A connection failed"));
    socket.on("close", () => {
      sockets.delete(socket);
      unidentified.delete(socket);
    });
  }

  function accept(socket: Socket): void {
    track(socket);
    unidentified.add(socket);
    sniff(socket, timeouts.headers, (spoken) => {
      if (!tls) {
        unidentified.delete(socket);
        protocols[spoken === "http2" ? "http2" : "http1"].accept(socket);
      } else if (spoken === "tls") {
        tls.shakeHands(socket, (secure) => acceptSecure(secure, socket));
      } else {
        tls.refuse(socket);
      }
    });
  }

  function acceptSecure(secure: TLSSocket, wrapped: Socket): void {
    unidentified.delete(wrapped);
    sockets.delete(wrapped);
    track(secure);
    protocols[secure.alpnProtocol === "h2" ? "http2" : "http1"].accept(secure);
  }

  async function close(): Promise<void> {
    const closed = servers.map((server) => new Promise((resolve) => server.close(resolve)));
    // Node does not count a connection as idle until it has had a request.
    for (const socket of sockets) if (unidentified.has(socket) || socket.bytesRead === 0) socket.destroy();
    for (const protocol of Object.values(protocols)) protocol.drain();
    const deadline = setTimeout(() => {
      log.warn({ connections: sockets.size }, "Cutting connections that did not finish in time");
      for (const socket of sockets) socket.destroy();
    }, timeouts.drain);
    await Promise.all(closed);
    clearTimeout(deadline);
    for (const protocol of Object.values(protocols)) protocol.close?.();
  }

  try {
    for (const port of ports) {
      const server = await bind(createServer(SOCKET_OPTIONS, accept), host, port);
      server.on("error", (error) => log.error({ err: error }, "A connection could not be accepted"));
      servers.push(server);
    }
  } catch (error) {
    await close();
    throw error;
  }
  const scheme = tls ? "https" : "http";
  return {
    urls: servers.map((server) => urlOf(scheme, host, (server.address() as AddressInfo).port)),
    renew: (renewed) => tls?.renew(renewed),
    close,
  };
}

async function bind(server: Server, host: string, port: number): Promise<Server> {
  try {
    await once(server.listen(port, host), "listening");
    return server;
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    const reason = LISTEN_FAILURES.get(code) ?? message;
    throw new Error(`Cannot listen on ${authority(host, port)}: ${reason}.`, { cause });
  }
}

function urlOf(scheme: string, host: string, port: number): string {
  return `${scheme}://${authority(LOOPBACK_FOR_WILDCARD.get(host) ?? host, port)}`;
}

function authority(host: string, port: number): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}
