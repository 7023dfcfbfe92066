import type { Store } from "../store";
import { Transaction } from "../transaction";

/** A read without a time limit. Each database gets one of its own, since it remembers all that it has opened. */
export class CheckTransaction extends Transaction {
  override timeoutMs = Infinity;
  clockReadings = 0;

  constructor(store: Store) {
    super(store, false);
  }

  override get now(): number {
    this.clockReadings++;
    return super.now;
  }
}
