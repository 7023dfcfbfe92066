import type { Connection } from "../../db/connection";
import type { Executor, Outcome, RunnerSettings } from "../executor";
import { Runner } from "../runner";

/** For a store in memory, which only one connection can reach, and for a server without threads. */
export function inThreadExecutor(sql: Connection, settings: RunnerSettings): Executor {
  const runner = new Runner(sql, settings);
  return {
    read: (request) => Promise.resolve(runner.read(request)),
    write: (request) => Promise.resolve(runner.write([request])[0] as Outcome),
    sweep: () => Promise.resolve(runner.sweep()),
    close() {
      runner.close();
      return Promise.resolve();
    },
  };
}
