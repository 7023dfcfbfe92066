import { once } from "node:events";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { type Fault, faultOf } from "../executor";
import { newClaims, type Task, type WorkerData, type WorkerSettings } from "./protocol";

export interface ThreadListener {
  /** The answer to the oldest task that has none yet. */
  answered(message: unknown): void;
  /** No task that was sent will be answered. */
  died(fault: Fault): void;
}

/** One worker thread. If it dies, the next task starts another. */
export class Thread {
  readonly claims = newClaims();
  private worker: Worker | undefined;

  constructor(
    private readonly settings: WorkerSettings,
    private readonly listener: ThreadListener,
  ) {}

  /** Resolves once the worker has opened the store. */
  async start(): Promise<void> {
    await once(this.spawn(), "message");
  }

  send(task: Task): void {
    (this.worker ?? this.spawn()).postMessage(task);
  }

  async close(): Promise<void> {
    const { worker } = this;
    if (!worker) return;
    worker.postMessage({ kind: "close" } satisfies Task);
    await new Promise((resolve) => worker.once("exit", resolve));
  }

  private spawn(): Worker {
    const workerData: WorkerData = { ...this.settings, claims: this.claims };
    // The flags of the program that embeds us, such as --input-type, need not suit a worker.
    const worker = new Worker(path.join(__dirname, "worker.js"), { workerData, execArgv: [] });
    let fault: Fault = { fault: "A worker thread ended unexpectedly." };
    worker.on("message", (message: unknown) => {
      if (message !== "ready") this.listener.answered(message);
    });
    worker.on("error", (error) => (fault = faultOf(error)));
    worker.on("exit", () => {
      this.worker = undefined;
      this.listener.died(fault);
    });
    return (this.worker = worker);
  }
}
