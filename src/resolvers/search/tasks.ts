/**
 * Searches as coroutines. Each yields the scans from which it wants a batch, so that those of many parents, and of
 * competing plans, are read together.
 */
import type { Found, SetScan } from "../../auth/gate/search-access";

export interface Stream {
  readonly scan: SetScan;
  /** Is given each row that passes the filter, in the order of the scan. */
  receive(found: Found<Stream>): void;
}

export type Task<Result> = Generator<readonly Stream[], Result, void>;

/** @param read gives each of the streams its next batch */
export function runTogether<Result>(
  tasks: readonly Task<Result>[],
  read: (streams: readonly Stream[]) => void,
): Result[] {
  const results = new Array<Result>(tasks.length);
  for (let running = [...tasks.entries()]; running.length > 0;) {
    const wanted: (readonly Stream[])[] = [];
    running = running.filter(([position, task]) => {
      const step = task.next();
      if (step.done) results[position] = step.value;
      else wanted.push(step.value);
      return !step.done;
    });
    read(wanted.flat());
  }
  return results;
}

/**
 * The result of whichever task ends first, when the one that has read least always goes next. Without statistics,
 * that costs no more than a small multiple of the best.
 */
export function* race<Result>(tasks: readonly Task<Result>[]): Task<Result> {
  const runners: { task: Task<Result>; wanted: readonly Stream[]; cost: number }[] = [];
  for (const task of tasks) {
    const step = task.next();
    if (step.done) return step.value;
    runners.push({ task, wanted: step.value, cost: costOf(step.value) });
  }
  for (;;) {
    const runner = runners.reduce((best, each) => (each.cost < best.cost ? each : best));
    yield runner.wanted;
    const step = runner.task.next();
    if (step.done) return step.value;
    runner.wanted = step.value;
    runner.cost += costOf(step.value);
  }
}

function costOf(streams: readonly Stream[]): number {
  return streams.reduce((sum, { scan }) => sum + scan.progress.batchSize, 0);
}

/** Reads each stream to its end, or for as long as `goesOn` holds. */
export function* drain<Each extends Stream>(
  streams: readonly Each[],
  goesOn: (stream: Each) => boolean = () => true,
): Task<void> {
  for (
    let open = streams;
    open.length > 0;
    open = open.filter((each) => !each.scan.progress.isDone && goesOn(each))
  )
    yield open;
}
