import type { StoreLocation } from "../../db/location";
import type { Job, RunnerSettings } from "../executor";

export interface WorkerSettings extends RunnerSettings {
  readonly location: StoreLocation;
}

export interface WorkerData extends WorkerSettings {
  readonly claims: Int32Array;
  readonly watchSlots: BigInt64Array<SharedArrayBuffer>;
}

/** A worker answers each task that it starts with one message, in order. */
export type Task =
  /** Answered with an `Outcome`, unless the pool took it back first. */
  | { readonly kind: "read"; readonly ticket: number; readonly request: Job }
  /** Answered with the outcomes of the first few. */
  | { readonly kind: "write"; readonly requests: readonly Job[] }
  | { readonly kind: "sweep" }
  | { readonly kind: "close" };

/** The most reads that wait at one worker. */
export const CLAIM_SLOTS = 32;

export function newClaims(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(CLAIM_SLOTS * Int32Array.BYTES_PER_ELEMENT));
}

/** @param ticket above zero */
export function offer(claims: Int32Array, ticket: number): void {
  Atomics.store(claims, ticket % CLAIM_SLOTS, ticket);
}

/** Succeeds once for each offer: for the worker, to run the read, or for the pool, to take it back. */
export function claim(claims: Int32Array, ticket: number): boolean {
  return Atomics.compareExchange(claims, ticket % CLAIM_SLOTS, ticket, 0) === ticket;
}
