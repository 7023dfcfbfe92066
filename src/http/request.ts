import type { IncomingHttpHeaders } from "node:http";
import type { Readable } from "node:stream";
import type { Reply } from "../engine/engine";

/** A request as handlers see it, whichever version of HTTP carried it. */
export interface HttpRequest {
  /** Names it in the log, and in a header of its response. */
  readonly id: string;
  readonly method: string;
  /** The path and query string, as sent. */
  readonly target: string;
  readonly headers: IncomingHttpHeaders;
  /** Set if it stands for a message on a WebSocket, which has arrived whole. */
  readonly message?: Uint8Array;
  /** Starts the body flowing; a client that sent `Expect: 100-continue` holds it back until then. */
  openBody(): Readable;
  /** Whether the client gave up. The body of such a request may end early, and must not be used. */
  isAborted(): boolean;
}

/** Answers any request. Never rejects. */
export type Responder = (request: HttpRequest) => Promise<Reply>;

/** Thrown by a handler to refuse a request, which is then answered in the error format of its route. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}
