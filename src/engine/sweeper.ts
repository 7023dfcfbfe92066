import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { Executor } from "./executor";

const PAUSE_BETWEEN_STEPS_MS = 2;
const PAUSE_WHEN_DONE_MS = 1000;
const PAUSE_AFTER_FAULT_MS = 60_000;

/**
 * Frees space in the background, a small step at a time. Returns the function that stops it.
 * @param onRestore called when it finds that another process has restored a backup
 */
export function startSweeper(executor: Executor, log: Logger, onRestore: () => void): () => Promise<void> {
  const stopping = new AbortController();
  let restoredAt = 0;
  const running = (async () => {
    for (let pause = PAUSE_WHEN_DONE_MS; ;) {
      const stopped = await sleep(pause, false, { signal: stopping.signal }).catch(() => true);
      if (stopped) return;
      const outcome = await executor.sweep();
      if ("more" in outcome) {
        if (outcome.restoredAt !== restoredAt) onRestore();
        restoredAt = outcome.restoredAt;
        pause = outcome.more ? PAUSE_BETWEEN_STEPS_MS : PAUSE_WHEN_DONE_MS;
      } else if (outcome.trouble === "unavailable") {
        pause = PAUSE_WHEN_DONE_MS;
      } else {
        log.error({ fault: outcome.fault }, "freeing space failed");
        pause = PAUSE_AFTER_FAULT_MS;
      }
    }
  })();
  return () => {
    stopping.abort();
    return running;
  };
}
