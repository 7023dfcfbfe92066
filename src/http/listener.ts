import { once } from "node:events";
import { createServer, isIPv6, type AddressInfo, type Server, type Socket } from "node:net";
import { createHttp1 } from "./http1";
import { createHttp2 } from "./http2";
import type { Protocol, ProtocolOptions } from "./protocol";
import { sniff, type HttpVersion } from "./sniff";

export interface ListenOptions extends ProtocolOptions {
  readonly host: string;
  readonly ports: readonly number[];
}

export interface Listener {
  /** One for each port, in order. */
  readonly urls: string[];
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

/** Serves HTTP/1.1 and cleartext HTTP/2 on every port, or rejects and holds none of them. */
export async function listen(options: ListenOptions): Promise<Listener> {
  const { host, ports, timeouts, log } = options;
  const protocols: Record<HttpVersion, Protocol> = {
    http1: createHttp1(options),
    http2: createHttp2(options),
  };
  const servers: Server[] = [];
  const sockets = new Set<Socket>();
  const unidentified = new Set<Socket>();

  function accept(socket: Socket): void {
    sockets.add(socket);
    unidentified.add(socket);
    socket.on("error", (error) => log.debug({ err: error }, "A connection failed"));
    socket.on("close", () => {
      sockets.delete(socket);
      unidentified.delete(socket);
    });
    sniff(socket, timeouts.headers, (version) => {
      unidentified.delete(socket);
      protocols[version].accept(socket);
    });
  }

  async function close(): Promise<void> {
    const closed = servers.map((server) => new Promise((resolve) => server.close(resolve)));
    for (const socket of unidentified) socket.destroy();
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
  return { urls: servers.map((server) => urlOf(host, (server.address() as AddressInfo).port)), close };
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

function urlOf(host: string, port: number): string {
  return `http://${authority(LOOPBACK_FOR_WILDCARD.get(host) ?? host, port)}`;
}

function authority(host: string, port: number): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}
