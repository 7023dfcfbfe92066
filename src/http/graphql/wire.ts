import type { Duplex } from "node:stream";
import type { WebSocket } from "ws";
import type { Sender } from "../../engine/sharing/senders";
import type { Transfer } from "../../engine/sharing/transit-budget";
import { ARRIVING, UNCOUNTED_BYTES } from "../body";

/** The main thread parses each message, so it is smaller than a request's body. */
export const MAX_MESSAGE_BYTES = 1024 * 1024;

/** All that a peer may send until its secret is accepted: twice what the headers of a request may take. */
const MAX_STRANGER_BYTES = 32 * 1024;

/** A message with its frames' headers, and the pings and pongs between them, which are held until it is whole. */
const MAX_ARRIVING_BYTES = 2 * MAX_MESSAGE_BYTES;

/** A peer that has not answered one ping by the next is dropped. */
const PING_MS = 20_000;

/** For a peer to take the closing frame. */
const FAREWELL_MS = 1000;

const CONTROL_HEADER_BYTES = 6;

const TOO_BIG = 1009;
export const TRY_AGAIN_LATER = 1013;

/** A WebSocket that holds a bounded amount for its peer, and notices when that has gone. */
export class Wire {
  private transfer: Transfer | undefined;
  /** Of the message that is arriving; or, from a stranger, of all so far. */
  private received = 0;
  /** How much of that was pings and pongs. */
  private control = 0;
  private isAlive = true;

  constructor(
    private readonly webSocket: WebSocket,
    private readonly socket: Duplex,
    onMessage: (message: Buffer) => void,
  ) {
    const pings = setInterval(() => this.ping(), PING_MS).unref();
    socket.prependListener("data", ({ length }: Buffer) => this.count(length));
    socket.on("drain", () => {
      if (!this.isOpen || !webSocket.isPaused) return;
      // Its pong could not be read meanwhile.
      this.isAlive = true;
      webSocket.resume();
    });
    webSocket.on("message", (message: Buffer) => {
      this.forgetReceived();
      if (this.isOpen) onMessage(message);
    });
    webSocket.on("ping", ({ length }) => {
      this.countControl(length);
      this.throttle();
    });
    webSocket.on("pong", ({ length }) => {
      this.countControl(length);
      this.isAlive = true;
    });
    // The library has begun to close it, with the code that fits.
    webSocket.on("error", () => this.dropSoon());
    webSocket.once("close", () => {
      clearInterval(pings);
      this.forgetReceived();
    });
  }

  get isOpen(): boolean {
    return this.webSocket.readyState === this.webSocket.OPEN;
  }

  /** From now on the peer may send messages of full size, which count as the sender's bodies do. */
  admit(sender: Sender): void {
    this.transfer = { sender, abandon: () => this.drop() };
    this.forgetReceived();
  }

  /** @param done called when the network has taken them, or never will */
  send(messages: readonly string[], done?: () => void): void {
    this.socket.cork();
    for (const [position, message] of messages.entries())
      this.webSocket.send(message, position === messages.length - 1 ? () => done?.() : undefined);
    this.socket.uncork();
    this.throttle();
  }

  close(code: number, reason: string): void {
    if (!this.isOpen) return;
    this.webSocket.close(code, reason);
    this.webSocket.resume();
    this.dropSoon();
  }

  drop(): void {
    this.webSocket.terminate();
  }

  /** Whoever does not read is not listened to, since nearly every message gets an answer. */
  private throttle(): void {
    if (this.isOpen && this.socket.writableNeedDrain) this.webSocket.pause();
  }

  private count(bytes: number): void {
    this.received += bytes;
    if (!this.transfer) {
      if (this.received > MAX_STRANGER_BYTES)
        this.refuse(`At most ${MAX_STRANGER_BYTES} bytes may be sent before connection_ack.`);
    } else if (this.received > MAX_ARRIVING_BYTES) {
      this.refuse(`At most ${MAX_ARRIVING_BYTES} bytes may be sent while one message arrives.`);
    } else if (this.received > UNCOUNTED_BYTES && !this.socket.destroyed) {
      ARRIVING.hold(this.transfer, this.received);
    }
  }

  private refuse(reason: string): void {
    this.close(TOO_BIG, reason);
    this.webSocket.pause();
    this.socket.end();
  }

  /** A fragment keeps in memory all that was read along with it, so these are let off only between messages. */
  private countControl(length: number): void {
    this.control += CONTROL_HEADER_BYTES + length;
    if (this.control >= this.received) this.forgetReceived();
  }

  private forgetReceived(): void {
    if (!this.transfer) return;
    this.received = this.control = 0;
    ARRIVING.release(this.transfer);
  }

  private ping(): void {
    if (this.isAlive) this.webSocket.ping();
    else this.drop();
    this.isAlive = false;
  }

  private dropSoon(): void {
    setTimeout(() => this.drop(), FAREWELL_MS).unref();
  }
}
