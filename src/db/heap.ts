import { getHeapStatistics } from "node:v8";
import { QueryError } from "./errors";

const MEGABYTE = 1024 * 1024;
const MAX_GROWTH = Math.min(1024 * MEGABYTE, getHeapStatistics().heap_size_limit / 2);

/** Ends a request before it uses up its thread's memory. A thread runs one at a time, so all growth is that one's. */
export class HeapWatch {
  private least = Infinity;

  check(): void {
    const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
    this.least = Math.min(this.least, heap + buffers);
    if (heap + buffers - this.least > MAX_GROWTH) {
      const limit = Math.floor(MAX_GROWTH / MEGABYTE);
      throw new QueryError("request too large", `The request needs more than ${limit} MB of memory.`);
    }
  }
}
