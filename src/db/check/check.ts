import { Ref } from "../../values/value";
import { StorageError } from "../connection";
import { NATIVE, ROOT_DATABASE } from "../native";
import type { Store } from "../store";
import { scanByDocument } from "../tables/by-document";
import { selectDatabase } from "../tables/databases";
import { selectDocuments } from "../tables/documents";
import { countSealingKeys, isCounterAhead, selectGarbageOf, selectSqliteFaults } from "../tables/integrity";
import { scanDatabaseIds } from "../tables/whole-tables";
import { CheckTransaction } from "./check-transaction";
import { DatabaseCheck } from "./database-check";
import { databaseTitle, Report } from "./findings";

/** Verifies on one snapshot that a store agrees with itself. It writes nothing. */
export function checkStore(store: Store, { isSqlite }: { isSqlite: boolean }): Report {
  const { sql } = store;
  const report = new Report();
  // Outside the transaction, which could not end once it had met a broken page.
  if (isSqlite) for (const fault of selectSqliteFaults(sql)) report.damage.add(() => `SQLite: ${fault}`);
  // The rows of a broken file cannot be relied on even to come in order.
  if (report.damage.count > 0) return report;
  sql.read(() => {
    if (countSealingKeys(sql) !== 1)
      report.damage.add(() => "The store does not have exactly one sealing key.");
    if (!isCounterAhead(sql)) report.damage.add(() => "The id of a database could be given out again.");
    checkDatabaseTree(store, report);
    checkDocuments(store, report);
  });
  return report;
}

function checkDatabaseTree(store: Store, { damage, checked }: Report): void {
  const { sql } = store;
  if (!selectDatabase(sql, ROOT_DATABASE)) damage.add(() => "The root database is missing.");
  for (const id of scanDatabaseIds(sql)) {
    checked.databases++;
    const database = new CheckTransaction(store).database(id);
    if (!database || id === ROOT_DATABASE) continue;
    const { parent } = database.row;
    if (parent === null || !selectDocuments(sql, [new Ref(parent, NATIVE.databases, BigInt(id))])[0])
      damage.add(() => `${databaseTitle(database)}: its parent does not list it.`);
  }
}

function checkDocuments(store: Store, report: Report): void {
  let current: { id: number; check: DatabaseCheck | undefined } | undefined;
  for (const rows of scanByDocument(store.sql)) {
    const id = rows.ref.database;
    if (current?.id !== id) {
      current?.check?.finish();
      current = { id, check: startDatabase(store, id, report) };
    }
    current.check?.check(rows);
  }
  current?.check?.finish();
}

/** Undefined if its rows are to be passed over. */
function startDatabase(store: Store, id: number, report: Report): DatabaseCheck | undefined {
  const transaction = new CheckTransaction(store);
  const database = transaction.database(id);
  if (!database) {
    if (!selectGarbageOf(store.sql, id).has(null))
      report.damage.add(() => `database #${id}: it has rows, but does not exist.`);
    return undefined;
  }
  try {
    return new DatabaseCheck(transaction, database, report);
  } catch (error) {
    if (error instanceof StorageError) throw error;
    const { message } = error as Error;
    report.damage.add(() => `${databaseTitle(database)}: its definitions cannot be read: ${message}`);
    return undefined;
  }
}
