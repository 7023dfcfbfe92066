import type { RestoreOptions } from "../../auth/gate/load-access";

/** What `rewild load` and `POST /load` say to each other. The body of a request holds one record on each line. */

/**
 * What later batches may still bring. With `collections`, a record waits if it seems to refer to an unknown one.
 * With either, a credential waits for its document.
 */
export const PENDING = ["collections", "documents"] as const;
export type Pending = (typeof PENDING)[number];

export interface LoadOptions extends RestoreOptions {
  readonly pending: Pending | undefined;
}

export const OUTCOMES = ["created", "replaced", "unchanged", "expired"] as const;
export type Outcome = (typeof OUTCOMES)[number];
export type Counts = Record<Outcome, number>;

export function noCounts(): Counts {
  return { created: 0, replaced: 0, unchanged: 0, expired: 0 };
}

/** Each line that is not blank is counted, waits or has a problem. Lines count from 1. */
export interface BatchReport {
  readonly counts: Counts;
  readonly newCollections: string[];
  /** To be sent again once what is pending has been loaded. */
  readonly waiting: number[];
  readonly problems: { readonly line: number; readonly message: string }[];
}
