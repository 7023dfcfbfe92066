import { getHeapStatistics } from "node:v8";
import { QueryError } from "./errors";

const MEGABYTE = 1024 * 1024;
const HEAP_MEGABYTES = Math.floor(getHeapStatistics().heap_size_limit / MEGABYTE);

/**
 * Three times what a request may take. As much again may be garbage that it found and is not charged for, and the
 * rest is a margin: V8 ends a worker that creeps up to its limit, but the whole process if one allocation leaps past it.
 */
export const WORKER_HEAP_MEGABYTES = Math.min(3 * 1024, HEAP_MEGABYTES);
const MAX_GROWTH = (WORKER_HEAP_MEGABYTES / 3) * MEGABYTE;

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
