import { Ref } from "../values/value";
import type { Connection } from "./connection";
import type { Database } from "./database";
import { isNamed, NATIVE } from "./native";
import { GRACE_MICROS, retentionOf } from "./retention";
import { clockMicros, type Store } from "./store";
import { forgetBefore, forgetEntriesEndedBy, forgetExpired, selectFirstExpired } from "./tables/forgetting";
import { removeGarbage } from "./tables/garbage";
import { Budget } from "./tables/removal";
import {
  hasWorkToSweep,
  selectDueDatabase,
  selectRetention,
  updateSweepTime,
  upsertRetention,
} from "./tables/retention";
import { removeOldRewrites } from "./tables/rewrites";
import {
  deleteVersion,
  END_OF_TIME,
  justAfter,
  selectVersionsFrom,
  type VersionStamp,
} from "./tables/versions";
import type { Transaction } from "./transaction";

/**
 * One small step of freeing space. Returns whether more remains to be done. It removes only what reads already
 * hide, and writes nothing when nothing is due.
 */
export function sweep(store: Store): boolean {
  const unfinished =
    isDue(store.sql) &&
    store.write((transact) =>
      transact((transaction) => {
        const { sql } = transaction;
        // Not the transaction's time, which may lie ahead of what the next read takes for the present.
        const now = clockMicros();
        const budget = new Budget();
        removeExpired(sql, budget, now);
        removeGarbage(sql, budget);
        removeOldRewrites(sql, budget, now - GRACE_MICROS);
        removeOldHistory(transaction, budget, now);
        return budget.isSpent();
      }),
    );
  return unfinished || store.sql.releaseSpace();
}

/** Asked without the write lock, which every idle node would otherwise take each second. */
function isDue(sql: Connection): boolean {
  const now = clockMicros();
  return sql.read(() => hasWorkToSweep(sql, now, now - GRACE_MICROS));
}

function removeExpired(sql: Connection, budget: Budget, now: number): void {
  for (let ref; !budget.isSpent() && (ref = selectFirstExpired(sql, now));) forgetExpired(sql, budget, ref);
}

function removeOldHistory(transaction: Transaction, budget: Budget, now: number): void {
  const { sql } = transaction;
  for (let id; !budget.isSpent() && (id = selectDueDatabase(sql, now));) {
    // A database that is left unfinished goes behind the others that are due.
    const next = Math.max(now, sweepDatabase(transaction.database(id) as Database, budget, now));
    updateSweepTime(sql, id, next < END_OF_TIME ? next : null);
  }
}

/** Returns when it is next due. */
function sweepDatabase(database: Database, budget: Budget, now: number): number {
  const userCollections = database.catalog.all(NATIVE.collections).map(({ ref }) => Number(ref.id));
  const collections = [...Object.values(NATIVE), ...userCollections];
  let next = Infinity;
  for (const collection of collections) {
    if (budget.isSpent()) return now;
    next = Math.min(next, sweepCollection(database, collection, budget, now));
  }
  // Charged last, so that a database with very many collections still gets to its end.
  budget.rows -= collections.length;
  return next;
}

/** Visits each version once, when it has sunk to the floor. Returns when the next one will have. */
function sweepCollection(database: Database, collection: number, budget: Budget, now: number): number {
  const { sql } = database.transaction;
  const kept = retentionOf(database, collection);
  const retention = selectRetention(sql, database.id, collection);
  const horizon = Math.max(retention.floor, now - kept);
  const unswept = (limit: number): VersionStamp[] =>
    selectVersionsFrom(sql, database.id, collection, retention.unswept, limit);
  const [first] = unswept(1);
  if (!first || first.ts > horizon) return first ? first.ts + kept : Infinity;

  let next = Infinity;
  let last = first;
  let finishedLast = false;
  for (const version of unswept(budget.rows)) {
    if (version.ts > horizon) {
      next = version.ts + kept;
      break;
    }
    last = version;
    finishedLast = visit(sql, budget, new Ref(database.id, collection, version.id), version);
    if (budget.isSpent()) break;
  }
  upsertRetention(sql, database.id, collection, {
    // No higher than it must be, so that a clock that runs ahead cannot lift it above the last write.
    floor: Math.max(retention.floor, last.ts),
    unswept: finishedLast ? justAfter(last) : last,
  });
  return budget.isSpent() ? now : next;
}

/** Removes what a version superseded. Returns whether it finished. */
function visit(sql: Connection, budget: Budget, ref: Ref, { ts, isDeletion }: VersionStamp): boolean {
  // Stored refs to a deleted definition still show the name in its last version.
  const keepsName = isDeletion && isNamed(ref.collection);
  if (!(keepsName ? forgetEntriesEndedBy : forgetBefore)(sql, budget, ref, ts)) return false;
  if (isDeletion && !keepsName) deleteVersion(sql, ref, ts);
  budget.spend();
  return true;
}
