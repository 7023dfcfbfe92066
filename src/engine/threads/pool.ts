import { availableParallelism } from "node:os";
import type { Executor } from "../executor";
import { steadyMs } from "../time-limit";
import type { WorkerSettings } from "./protocol";
import { Readers } from "./readers";
import { Writer } from "./writer";

/** With two, one slow query stalls nobody. Past eight, the main thread could not keep them busy. */
const READERS = Math.min(Math.max(availableParallelism(), 2), 8);

const DEADLINE_CHECK_MS = 250;

export async function startPool(settings: WorkerSettings, readerCount = READERS): Promise<Executor> {
  const readers = new Readers(settings, readerCount);
  // Each of these starts when it is first needed.
  const slowReaders = new Readers(settings, Math.ceil(readerCount / 2));
  const writer = new Writer(settings);
  const deadlineCheck = setInterval(() => {
    for (const each of [readers, slowReaders, writer]) each.enforceDeadlines(steadyMs());
  }, DEADLINE_CHECK_MS).unref();
  const close = async (): Promise<void> => {
    clearInterval(deadlineCheck);
    await Promise.all([...readers.threads, ...slowReaders.threads].map((thread) => thread.close()));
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
    read: (request, sender) => (request.isSlow ? slowReaders : readers).read(request, sender),
    write: (request, sender) => writer.write(request, sender),
    sweep: () => writer.sweep(),
    close,
  };
}
