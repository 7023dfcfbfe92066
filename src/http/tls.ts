import type { Socket } from "node:net";
import { createServer, type TLSSocket } from "node:tls";
import { refusal } from "../engine/messages";
import type { Certificate } from "./certificate";
import type { ProtocolOptions } from "./protocol";

export interface Tls {
  /** Calls back with the socket that replaces the given one. A client that fails or stalls is dropped. */
  shakeHands(socket: Socket, onSecure: (secure: TLSSocket) => void): void;
  /** Tells a client that speaks plain HTTP what is wrong, and hangs up. */
  refuse(socket: Socket): void;
  /** For new connections. Those that are open go on as they are. */
  renew(certificate: Certificate): void;
}

export function createTls({ pem }: Certificate, { timeouts, log }: ProtocolOptions): Tls {
  const server = createServer({
    ...pem,
    ALPNProtocols: ["h2", "http/1.1", "http/1.0"],
    handshakeTimeout: timeouts.headers,
  });
  // Node does not say which socket a secure one wraps, but the two have the same ends.
  const waiting = new Map<string, (secure: TLSSocket) => void>();

  server.on("secureConnection", (secure) => {
    const onSecure = waiting.get(endsOf(secure));
    if (onSecure) onSecure(secure);
    else secure.destroy();
  });
  server.on("tlsClientError", (error: NodeJS.ErrnoException, secure) => {
    log.debug({ code: error.code }, "A TLS handshake failed");
    secure.destroy();
  });

  return {
    shakeHands(socket, onSecure) {
      const ends = endsOf(socket);
      waiting.set(ends, onSecure);
      socket.once("close", () => waiting.get(ends) === onSecure && waiting.delete(ends));
      server.emit("connection", socket);
    },
    refuse(socket) {
      const timer = setTimeout(() => socket.destroy(), timeouts.linger).unref();
      socket.once("close", () => clearTimeout(timer));
      const { body } = refusal("fql4", 400, "This port speaks TLS. Use https://.");
      const head = `content-type: application/json\r\ncontent-length: ${body.length}\r\nconnection: close`;
      socket.resume().end(`HTTP/1.1 400 Bad Request\r\n${head}\r\n\r\n${body}`);
    },
    renew: (certificate) => server.setSecureContext(certificate.pem),
  };
}

function endsOf({ localAddress, localPort, remoteAddress, remotePort }: Socket): string {
  return [localAddress, localPort, remoteAddress, remotePort].join(" ");
}
