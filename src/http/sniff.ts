import type { Socket } from "node:net";

export type HttpVersion = "http1" | "http2";

/** The type of the record that a TLS client sends first. */
const TLS_HANDSHAKE = 0x16;

/** What a client that knows we speak HTTP/2 sends first. */
const PREFACE = Buffer.from("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", "latin1");

/**
 * Reads until it is certain what the client speaks, puts the bytes back, and calls `onKnown` with the socket
 * paused. A client that does not get that far within the time is dropped.
 */
export function sniff(
  socket: Socket,
  milliseconds: number,
  onKnown: (spoken: HttpVersion | "tls") => void,
): void {
  let head: Buffer = Buffer.alloc(0);
  const timer = setTimeout(() => socket.destroy(), milliseconds);

  function onData(chunk: Buffer): void {
    head = head.length === 0 ? chunk : Buffer.concat([head, chunk]);
    const compared = Math.min(head.length, PREFACE.length);
    const matches = head.compare(PREFACE, 0, compared, 0, compared) === 0;
    if (matches && compared < PREFACE.length) return;
    stop();
    socket.pause().unshift(head);
    onKnown(matches ? "http2" : head[0] === TLS_HANDSHAKE ? "tls" : "http1");
  }

  function stop(): void {
    clearTimeout(timer);
    socket.off("data", onData).off("close", stop);
  }

  socket.on("data", onData).on("close", stop);
}
