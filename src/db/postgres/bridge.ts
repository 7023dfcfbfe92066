import path from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { PostgresAddress } from "./address";
import {
  ANSWERED,
  type Batch,
  type BridgeData,
  type Failure,
  type Order,
  PULSE,
  PULSE_MS,
  type Rows,
} from "./protocol";

const MISSED_PULSES = 30;
/** A program that closes one store often opens another. */
const LINGER_MS = 1000;

/** The engine is synchronous and `pg` is not, so `pg` runs on a thread of its own while this one waits. */
export class Bridge {
  private static current: Bridge | undefined;
  private readonly signals = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
  private readonly port: MessagePort;
  private readonly worker: Worker;
  private lastSession = 0;
  private openSessions = 0;

  private constructor() {
    const { port1, port2 } = new MessageChannel();
    const workerData: BridgeData = { port: port2, signals: this.signals };
    this.port = port1;
    this.worker = new Worker(path.join(__dirname, "bridge-thread.js"), {
      workerData,
      transferList: [port2],
      execArgv: [],
    });
    this.worker.on("error", () => this.stop()).unref();
  }

  /** All the connections of a thread share one. */
  static get shared(): Bridge {
    return (Bridge.current ??= new Bridge());
  }

  get isRunning(): boolean {
    return Bridge.current === this;
  }

  /** Returns the number of a new session, which connects when it is first used. */
  open(address: PostgresAddress): number {
    this.openSessions++;
    this.send({ kind: "open", session: ++this.lastSession, address });
    return this.lastSession;
  }

  exchange(session: number, batch: Batch): Rows[] | Failure {
    const { signals } = this;
    Atomics.store(signals, ANSWERED, 0);
    this.send({ kind: "batch", session, batch });
    for (let missed = 0; Atomics.load(signals, ANSWERED) === 0;) {
      if (missed === MISSED_PULSES) {
        this.stop();
        const trouble = batch.commits ? "unknown outcome" : "unavailable";
        return { message: "The thread that talks to PostgreSQL has died.", trouble };
      }
      const pulse = Atomics.load(signals, PULSE);
      Atomics.wait(signals, ANSWERED, 0, PULSE_MS);
      missed = Atomics.load(signals, PULSE) === pulse ? missed + 1 : 0;
    }
    return receiveMessageOnPort(this.port)?.message as Rows[] | Failure;
  }

  /** It does not wait. */
  rollBack(session: number): void {
    this.send({ kind: "roll back", session });
  }

  close(session: number): void {
    this.send({ kind: "close", session });
    if (--this.openSessions > 0) return;
    const { lastSession } = this;
    setTimeout(() => lastSession === this.lastSession && this.stop(), LINGER_MS).unref();
  }

  private send(order: Order): void {
    this.port.postMessage(order);
  }

  private stop(): void {
    if (this.isRunning) Bridge.current = undefined;
    void this.worker.terminate();
  }
}
