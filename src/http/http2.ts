import {
  constants,
  createServer,
  type Http2Session,
  type IncomingHttpHeaders,
  type ServerHttp2Session,
  type ServerHttp2Stream,
} from "node:http2";
import type { Writable } from "node:stream";
import type { ApiResponse } from "../engine/messages";
import { type Protocol, type ProtocolOptions, STREAM_HEADERS } from "./protocol";
import { REQUEST_ID_HEADER, requestId } from "./request-id";

export function createHttp2({ respond, timeouts, log }: ProtocolOptions): Protocol {
  const server = createServer({
    settings: { maxConcurrentStreams: 256 },
    // In megabytes. Unsent responses count, and at Node's 10 a single long one gets other requests refused.
    maxSessionMemory: 256,
  });
  const sessions = new Set<ServerHttp2Session>();
  const keptOpen = new WeakMap<Http2Session, number>();

  async function serve(stream: ServerHttp2Stream, headers: IncomingHttpHeaders): Promise<void> {
    const id = requestId(headers);
    stream.on("error", (error) => log.debug({ id, err: error }, "An HTTP/2 stream failed"));
    try {
      const response = await respond({
        id,
        method: headers[":method"] ?? "",
        target: headers[":path"] ?? "",
        headers,
        openBody() {
          if (headers.expect?.toLowerCase() === "100-continue") stream.additionalHeaders({ ":status": 100 });
          limitUpload(stream, timeouts.request, constants.NGHTTP2_CANCEL);
          return stream;
        },
        isAborted: () => stream.aborted || !stream.readableEnded,
      });
      if (stream.closed || stream.destroyed) return;
      if (response.stream) keepOpen(stream, id, response, response.stream);
      else send(stream, id, response);
    } catch (error) {
      log.error({ id, err: error }, "A response could not be sent");
      stream.close(constants.NGHTTP2_INTERNAL_ERROR);
    }
  }

  function send(stream: ServerHttp2Stream, id: string, { status, headers, body }: ApiResponse): void {
    if (!stream.endAfterHeaders && !stream.readableEnded) {
      limitUpload(stream, timeouts.linger, constants.NGHTTP2_NO_ERROR);
      stream.resume();
    }
    stream.respond({
      ...headers,
      ":status": status,
      "content-length": Buffer.byteLength(body),
      [REQUEST_ID_HEADER]: id,
    });
    // Node has already ended the answer to a HEAD request.
    if (!stream.writableEnded) stream.end(body);
  }

  function keepOpen(
    stream: ServerHttp2Stream,
    id: string,
    { status, headers }: ApiResponse,
    start: (sink: Writable) => void,
  ): void {
    const session = stream.session as Http2Session;
    const count = (change: number): unknown => keptOpen.set(session, (keptOpen.get(session) ?? 0) + change);
    count(1);
    stream.once("close", () => count(-1));
    stream.respond({ ...headers, ...STREAM_HEADERS, ":status": status, [REQUEST_ID_HEADER]: id });
    start(stream);
  }

  server.on("stream", (stream, headers) => void serve(stream, headers));
  server.on("session", (session) => {
    sessions.add(session);
    session.once("close", () => sessions.delete(session));
    session.setTimeout(timeouts.idle);
    session.on("timeout", () =>
      keptOpen.get(session) ? session.setTimeout(timeouts.idle) : session.close(),
    );
  });
  server.on("sessionError", (error) => log.debug({ err: error }, "An HTTP/2 connection failed"));

  return {
    accept(socket) {
      // After GOAWAY, Node ends its half of the connection and would wait for the client's forever.
      socket.once("finish", () => {
        const timer = setTimeout(() => socket.destroy(), timeouts.linger).unref();
        socket.once("close", () => clearTimeout(timer));
      });
      server.emit("connection", socket);
    },
    drain() {
      for (const session of sessions) session.close();
    },
  };
}

/** Resets the stream with `code` unless the client has finished sending within the time. */
function limitUpload(stream: ServerHttp2Stream, milliseconds: number, code: number): void {
  const timer = setTimeout(() => stream.close(code), milliseconds).unref();
  const cancel = (): void => clearTimeout(timer);
  stream.on("end", cancel).on("close", cancel);
}
