import type { Store } from "./store";
import { removeSomeGarbage } from "./tables/garbage";

/** Few enough rows that a waiting write hardly notices. */
const ROWS_PER_STEP = 500;

/** One small step of freeing space. Returns whether more remains to be done. */
export function sweep(store: Store): boolean {
  return store.write((transact) =>
    transact(({ sql }) => removeSomeGarbage(sql, ROWS_PER_STEP) || sql.releaseSpace()),
  );
}
