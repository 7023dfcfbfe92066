import type { Connection } from "../connection";
import type { Database } from "../database";
import type { Store } from "../store";
import { raiseToHighMarks, selectHighMarks } from "../tables/high-marks";
import { copyTables, scanDatabaseIds } from "../tables/whole-tables";
import { Transaction } from "../transaction";
import { recordRestore } from "./restored";

/**
 * Makes the store hold what the backup holds. Call it inside the connection's `write`, and tell the peers nothing, so
 * that they take it that anything may have changed. A store that was never written to gets exactly the backup's rows.
 */
export function restoreInto(store: Store, backup: Connection): void {
  const { sql } = store;
  const marks = selectHighMarks(sql);
  backup.read(() => copyTables(backup, sql));
  const [lastTs] = marks;
  if (lastTs === 0n) return;
  raiseToHighMarks(sql, marks);
  for (const id of scanDatabaseIds(sql)) {
    const transaction = new Transaction(store, true);
    recordRestore(transaction.database(id) as Database);
    transaction.finish();
  }
}
