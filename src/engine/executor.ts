import type { Errand, FinishedErrand } from "../auth/errands";
import { StorageError, type Trouble } from "../db/connection";
import type { QueryError } from "../db/errors";
import type { Touched } from "../db/feed/topics";
import type { ApiRequest, ApiResponse } from "./messages";
import type { Sender } from "./sharing/senders";

/** A request, with what its earlier runs left for this one. */
export interface Job extends ApiRequest {
  readonly earlier?: { readonly errands: readonly FinishedErrand[]; readonly ids: readonly bigint[] };
  /** When its time began, in `steadyMs`. Without it, waiting does not count. */
  readonly countsFrom?: number;
  /** It is an untrusted caller's, and did not end within its trial. It runs where it holds up only its like. */
  readonly isSlow?: boolean;
}

/** A run was undone. The request must run again once the errands are done, and as a write if it `writes`. */
export interface Again {
  readonly writes: boolean;
  readonly isSlow: boolean;
  readonly errands: readonly Errand[];
  readonly ids: readonly bigint[];
}

export interface RunnerSettings {
  readonly rootSecret: string;
  /** Whether a `jwks_uri` may be plain http, or lie in a private network. */
  readonly allowPrivateJwks: boolean;
}

/** We failed. The text is for the log alone. */
export interface Fault {
  readonly fault: string;
  readonly trouble?: Trouble;
}

export interface Answered {
  readonly response: ApiResponse;
  /** What it wrote, if it was committed. */
  readonly touched?: readonly Touched[];
}

/** A pool gave up on the job, or ended its thread. Nothing was written. */
export interface Stopped {
  readonly stopped: QueryError;
}

/** What a run found out, for sharing the server fairly. */
interface Account {
  /** Null if the secret was not accepted. */
  senderId?: string | null;
  tookMs?: number;
}

export type Outcome = (Answered | { readonly again: Again } | Stopped | Fault) & Account;

/** Whether a step of freeing space left more to do, and when a backup was last restored over the store. */
export type SweepOutcome = { readonly more: boolean; readonly restoredAt: number } | Fault;

/** Where requests run: on this thread, or on a pool of workers. Nothing here rejects. */
export interface Executor {
  read(request: Job, sender: Sender): Promise<Outcome>;
  /** Writes are answered in the order of their commits. */
  write(request: Job, sender: Sender): Promise<Outcome>;
  sweep(): Promise<SweepOutcome>;
  /** Call it once nothing is pending. */
  close(): Promise<void>;
}

export function sizeOf({ body, upload }: ApiRequest): number {
  return upload ? upload.reduce((sum, { bytes }) => sum + bytes.length, 0) : body.length;
}

export function faultOf(error: unknown): Fault {
  if (error instanceof StorageError && error.trouble) return { fault: error.message, trouble: error.trouble };
  return { fault: (error as Error | undefined)?.stack ?? String(error) };
}
