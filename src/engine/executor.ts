import type { ApiRequest, ApiResponse } from "./messages";

/** We failed. The text is for the log alone. */
export interface Fault {
  readonly fault: string;
}

/** How running a request ended. With `writes`, it began as a read and must be run again as a write. */
export type Outcome = { readonly response: ApiResponse } | { readonly writes: true } | Fault;

/** Whether a step of freeing space left more to do. */
export type SweepOutcome = { readonly more: boolean } | Fault;

/** Where requests run: on this thread, or on a pool of workers. Nothing here rejects. */
export interface Executor {
  read(request: ApiRequest): Promise<Outcome>;
  write(request: ApiRequest): Promise<Outcome>;
  sweep(): Promise<SweepOutcome>;
  /** Call it once nothing is pending. */
  close(): Promise<void>;
}

export function faultOf(error: unknown): Fault {
  return { fault: (error as Error | undefined)?.stack ?? String(error) };
}
