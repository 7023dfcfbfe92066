import { availableParallelism } from "node:os";
import type { Executor } from "../executor";
import type { WorkerSettings } from "./protocol";
import { Readers } from "./readers";
import { Writer } from "./writer";

/** With two, one slow query stalls nobody. Past eight, the main thread could not keep them busy. */
const READERS = Math.min(Math.max(availableParallelism(), 2), 8);

export async function startPool(settings: WorkerSettings, readerCount = READERS): Promise<Executor> {
  const readers = new Readers(settings, readerCount);
  const writer = new Writer(settings);
  const close = async (): Promise<void> => {
    await Promise.all(readers.threads.map((thread) => thread.close()));
    // The last connection to close folds the log into the file.
    await writer.thread.close();
  };
  try {
    await Promise.all([writer.thread, ...readers.threads].map((thread) => thread.start()));
  } catch (error) {
    await close();
    throw error;
  }
  return {
    read: (request) => readers.read(request),
    write: (request) => writer.write(request),
    sweep: () => writer.sweep(),
    close,
  };
}
