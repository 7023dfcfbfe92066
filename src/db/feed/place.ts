import { MIN_LONG } from "../../values/value";

/** A place in the order of a database's changes: by transaction, then by document, then by step. */
export interface Place {
  readonly txn: number;
  readonly collection: number;
  readonly id: bigint;
  /** Counts the rewrites of history that the transaction made, or is `PRESENT_STEP`. */
  readonly step: number;
}

/** The version that a transaction wrote at its own time comes after its rewrites of that document. */
export const PRESENT_STEP = Number.MAX_SAFE_INTEGER;

/** The first place that follows all of a transaction. */
export function placeAfter(txn: number): Place {
  return { txn: txn + 1, collection: 0, id: MIN_LONG, step: 0 };
}

export function comparePlaces(a: Place, b: Place): number {
  return a.txn - b.txn || a.collection - b.collection || Number(a.id - b.id) || a.step - b.step;
}
