import { once } from "node:events";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { WORKER_HEAP_MEGABYTES } from "../../db/heap";
import { type Fault, faultOf } from "../executor";
import { newClaims, type Task, type WorkerData, type WorkerSettings } from "./protocol";
import { type Culprit, Watch } from "./watch";

/** Half of V8's default, which saves each thread 16 MB. With less, collecting takes a tenth of the time. */
const YOUNG_MEGABYTES = 24;

export interface Death {
  readonly fault: Fault;
  readonly culprit: Culprit | undefined;
  readonly isOutOfMemory: boolean;
}

export interface ThreadListener {
  /** The answer to the oldest task that has none yet. */
  answered(message: unknown): void;
  /** No task that was sent will be answered. */
  died(death: Death): void;
}

/** One worker thread. If it dies, the next task starts another. */
export class Thread {
  readonly claims = newClaims();
  private worker: Worker | undefined;
  private watch = new Watch();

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

  /** For a request that is stuck in code which never looks at the clock. */
  endIfOverdue(now: number): void {
    if (this.watch.condemnIfOverdue(now)) void this.worker?.terminate();
  }

  async close(): Promise<void> {
    const { worker } = this;
    if (!worker) return;
    worker.postMessage({ kind: "close" } satisfies Task);
    await new Promise((resolve) => worker.once("exit", resolve));
  }

  private spawn(): Worker {
    const workerData: WorkerData = { ...this.settings, claims: this.claims, watchSlots: this.watch.slots };
    const worker = new Worker(path.join(__dirname, "worker.js"), {
      workerData,
      // The flags of the program that embeds us, such as --input-type, need not suit a worker.
      execArgv: [],
      resourceLimits: {
        maxOldGenerationSizeMb: WORKER_HEAP_MEGABYTES,
        maxYoungGenerationSizeMb: YOUNG_MEGABYTES,
      },
    });
    let fault: Fault = { fault: "A worker thread ended unexpectedly." };
    let isOutOfMemory = false;
    worker.on("message", (message: unknown) => {
      if (message !== "ready") this.listener.answered(message);
    });
    worker.on("error", (error: NodeJS.ErrnoException | undefined) => {
      fault = faultOf(error);
      isOutOfMemory = error?.code === "ERR_WORKER_OUT_OF_MEMORY";
    });
    worker.on("exit", () => {
      const culprit = this.watch.culprit();
      this.watch = new Watch();
      this.worker = undefined;
      this.listener.died({ fault, culprit, isOutOfMemory });
    });
    return (this.worker = worker);
  }
}
