import type { IncomingHttpHeaders } from "node:http";
import { type Duplex, Readable } from "node:stream";
import {
  CloseCode,
  GRAPHQL_TRANSPORT_WS_PROTOCOL,
  type Message,
  MessageType,
  parseMessage,
  type SubscribeMessage,
} from "graphql-ws/client";
import type { WebSocket } from "ws";
import type { Reply } from "../../engine/engine";
import type { Sender } from "../../engine/sharing/senders";
import type { Transfer } from "../../engine/sharing/transit-budget";
import { ARRIVING } from "../body";
import type { ProtocolOptions } from "../protocol";
import { requestId } from "../request-id";
import { ResultSink } from "./result-sink";
import { TRY_AGAIN_LATER, Wire } from "./wire";

export const GRAPHQL_PATH = "/graphql";

/** As many as a connection of HTTP/2 may have streams. */
const MAX_OPERATIONS = 256;

/** Every event repeats it. */
const MAX_ID_LENGTH = 128;

const GOING_AWAY = 1001;

export interface ConversationOptions extends ProtocolOptions {
  readonly senderOf: (authorization: string | undefined) => Sender;
}

/** Until the engine has its message, and counts that, it counts as a body that is still arriving. */
interface Operation extends Transfer {
  readonly id: string;
  message: Uint8Array | undefined;
  sink?: ResultSink;
}

/**
 * One connection in the protocol of graphql-ws. The library's own server parses and prints every payload, which would
 * round 64-bit integers. Here each message is a request to `/graphql`, and is logged and counted as one.
 */
export class Conversation {
  private readonly wire: Wire;
  private readonly id: string;
  private readonly initTimer: NodeJS.Timeout;
  private state: "new" | "checking" | "accepted" = "new";
  private authorization: string | undefined;
  private requests = 0;
  /** Those whose results the client still wants. */
  private readonly operations = new Map<string, Operation>();
  /** The operations whose answers have yet to leave, wanted or not, and the open subscriptions. */
  private readonly load = { unanswered: 0, subscriptions: 0 };
  /** Operations wait for the subscriptions sent before them to begin, so that those miss none of their writes. */
  private subscribed: Promise<unknown> = Promise.resolve();
  /** How it closes once every operation has been answered. */
  private farewell: [code: number, reason: string] | undefined;

  constructor(
    webSocket: WebSocket,
    socket: Duplex,
    headers: IncomingHttpHeaders,
    private readonly options: ConversationOptions,
  ) {
    this.id = requestId(headers);
    this.authorization = headers.authorization;
    this.wire = new Wire(webSocket, socket, (bytes) => this.receive(bytes));
    this.initTimer = setTimeout(
      () => this.wire.close(CloseCode.ConnectionInitialisationTimeout, "Connection initialisation timeout"),
      options.timeouts.headers,
    ).unref();
    webSocket.once("close", () => {
      clearTimeout(this.initTimer);
      for (const id of this.operations.keys()) this.cancel(id);
    });
    if (webSocket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL)
      this.wire.close(
        CloseCode.SubprotocolNotAcceptable,
        `The subprotocol must be ${GRAPHQL_TRANSPORT_WS_PROTOCOL}.`,
      );
  }

  drain(): void {
    this.closeWhenAnswered(GOING_AWAY, "The server is shutting down.");
  }

  private receive(bytes: Buffer): void {
    const message = readMessage(bytes);
    switch (message?.type) {
      case MessageType.ConnectionInit:
        this.guarded(this.initialize(message.payload));
        break;
      case MessageType.Subscribe:
        this.begin(message, bytes);
        break;
      case MessageType.Complete:
        this.cancel(message.id);
        break;
      case MessageType.Ping:
        this.wire.send(['{"type":"pong"}']);
        break;
      case MessageType.Pong:
        break;
      default:
        this.wire.close(CloseCode.BadRequest, "Invalid message received");
    }
  }

  private async initialize(params: unknown): Promise<void> {
    if (this.state !== "new") {
      this.wire.close(CloseCode.TooManyInitialisationRequests, "Too many initialisation requests");
      return;
    }
    this.state = "checking";
    clearTimeout(this.initTimer);
    this.authorization = authorizationIn(params) ?? this.authorization;
    const { status, body } = await this.ask("GET", new Uint8Array(0));
    if (status === 401) {
      this.wire.close(CloseCode.Forbidden, errorsIn(body)[0]?.message ?? "");
    } else if (status !== 200 || body !== "") {
      this.wire.close(TRY_AGAIN_LATER, "The secret could not be checked. Try again shortly.");
    } else if (this.wire.isOpen) {
      this.state = "accepted";
      this.wire.admit(this.options.senderOf(this.authorization));
      this.wire.send(['{"type":"connection_ack"}']);
    }
  }

  private begin({ id, payload }: SubscribeMessage, bytes: Buffer): void {
    const { wire, load } = this;
    // It has not run, and the client sends it again on its next connection.
    if (this.farewell) return;
    if (this.state !== "accepted") {
      wire.close(CloseCode.Unauthorized, "Unauthorized");
    } else if (id.length > MAX_ID_LENGTH) {
      wire.close(CloseCode.BadRequest, `An id may have at most ${MAX_ID_LENGTH} characters.`);
    } else if (this.operations.has(id)) {
      wire.close(CloseCode.SubscriberAlreadyExists, "A subscriber with this id already exists");
    } else if (load.unanswered + load.subscriptions >= MAX_OPERATIONS) {
      this.refuse(id, `Too many operations: a connection may have ${MAX_OPERATIONS} at once.`);
    } else {
      const operation = this.enlist(id, bytes);
      load.unanswered++;
      const answered = this.subscribed.then(async () => {
        const message = takeMessage(operation);
        if (message) await this.answer(operation, await this.ask("POST", message));
        load.unanswered--;
        if (this.farewell) this.closeWhenAnswered(...this.farewell);
      });
      this.guarded(answered);
      // Only the engine parses a query. To take another operation for a subscription merely delays those behind it.
      if (payload.query.includes("subscription")) this.subscribed = answered;
    }
  }

  private enlist(id: string, bytes: Buffer): Operation {
    const operation: Operation = {
      id,
      message: new Uint8Array(bytes),
      sender: this.options.senderOf(this.authorization),
      abandon: (megabytes) => {
        this.cancel(id);
        this.refuse(
          id,
          `The messages that are waiting passed the limit of ${megabytes} MB together, and this was the oldest. Try again shortly.`,
        );
      },
    };
    this.operations.set(id, operation);
    ARRIVING.hold(operation, bytes.length);
    return operation;
  }

  private refuse(id: string, message: string): void {
    this.wire.send([frame(id, "error", JSON.stringify([{ message }]))]);
  }

  private async answer(operation: Operation, { status, body, stream }: Reply): Promise<void> {
    const { id } = operation;
    // With a new connection, the client can bring a new secret.
    if (status === 401) this.closeWhenAnswered(CloseCode.Forbidden, "The secret is no longer valid.");
    if (!this.isWanted(operation)) return;
    if (stream) {
      stream((operation.sink = this.sinkFor(id)));
      return;
    }
    this.operations.delete(id);
    const messages = body.startsWith('{"data":{')
      ? [frame(id, "next", body), frame(id, "complete")]
      : [frame(id, "error", JSON.stringify(errorsIn(body)))];
    await new Promise<void>((sent) => this.wire.send(messages, sent));
  }

  private sinkFor(id: string): ResultSink {
    const { wire, load } = this;
    load.subscriptions++;
    return new ResultSink({
      next: (results, done) =>
        wire.send(
          results.map((result) => frame(id, "next", result)),
          done,
        ),
      end: (errors) => {
        this.operations.delete(id);
        if (errors === undefined) this.drain();
        else wire.send([frame(id, "error", errors)]);
      },
      cut: () => wire.drop(),
    }).once("close", () => load.subscriptions--);
  }

  private cancel(id: string): void {
    const operation = this.operations.get(id);
    if (!operation) return;
    takeMessage(operation);
    operation.sink?.cancel();
    this.operations.delete(id);
  }

  private isWanted(operation: Operation): boolean {
    return this.operations.get(operation.id) === operation;
  }

  private closeWhenAnswered(code: number, reason: string): void {
    this.farewell ??= [code, reason];
    if (this.load.unanswered === 0) this.wire.close(...this.farewell);
  }

  private ask(method: "GET" | "POST", message: Uint8Array): Promise<Reply> {
    return this.options.respond({
      id: `${this.id}/${this.requests++}`,
      method,
      target: GRAPHQL_PATH,
      headers: { authorization: this.authorization },
      message,
      openBody: () => Readable.from([message]),
      isAborted: () => false,
    });
  }

  private guarded(work: Promise<void>): void {
    work.catch((error: unknown) => {
      this.options.log.error({ id: this.id, err: error }, "A message could not be answered");
      this.wire.close(CloseCode.InternalServerError, "Internal error.");
    });
  }
}

/** Undefined if the operation was given up while it waited. */
function takeMessage(operation: Operation): Uint8Array | undefined {
  const { message } = operation;
  operation.message = undefined;
  ARRIVING.release(operation);
  return message;
}

function readMessage(bytes: Buffer): Message | undefined {
  try {
    return parseMessage(bytes.toString());
  } catch {
    return undefined;
  }
}

/** @param payload JSON text */
function frame(id: string, type: "next" | "error" | "complete", payload?: string): string {
  return `{"id":${JSON.stringify(id)},"type":"${type}"${payload === undefined ? "" : `,"payload":${payload}`}}`;
}

/** Of a response without data, which has no large integer to lose. */
function errorsIn(body: string): { message: string }[] {
  return (JSON.parse(body) as { errors: { message: string }[] }).errors;
}

/** In the form in which Node gives a header: one character for each byte. */
function authorizationIn(params: unknown): string | undefined {
  const found = [params, memberOf(params, "headers")]
    .flatMap((each) => [memberOf(each, "authorization"), memberOf(each, "Authorization")])
    .find((each) => typeof each === "string");
  return found === undefined ? undefined : Buffer.from(found).toString("latin1");
}

function memberOf(object: unknown, name: string): unknown {
  return typeof object === "object" ? (object as Record<string, unknown> | null)?.[name] : undefined;
}
