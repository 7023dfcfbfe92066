import { encodeValue } from "../../values/stored";
import { NO_FIELDS, Ref } from "../../values/value";
import type { Connection } from "../connection";
import { OF_DOCUMENT } from "./documents";
import { type Budget, removalOf } from "./removal";
import { END_OF_TIME } from "./versions";

/** Removing a document's rows for good. Each function returns whether it finished within the budget. */

const endedEntries = removalOf("past_entries", `${OF_DOCUMENT} AND until <= ?`);
const presentEntries = removalOf("entries", OF_DOCUMENT);
// Oldest first, so that what is left is always the end of the true history.
const earlierVersions = removalOf("versions", `${OF_DOCUMENT} AND ts < ? ORDER BY ts`);
const presentDocument = removalOf("documents", OF_DOCUMENT);

export function forgetEntriesEndedBy(sql: Connection, budget: Budget, ref: Ref, ts: number): boolean {
  return endedEntries(sql, budget, ref.database, ref.collection, ref.id, ts);
}

/** Removes all that had ended by `ts`. */
export function forgetBefore(sql: Connection, budget: Budget, ref: Ref, ts: number): boolean {
  return (
    forgetEntriesEndedBy(sql, budget, ref, ts) &&
    earlierVersions(sql, budget, ref.database, ref.collection, ref.id, ts)
  );
}

/** The document's own row goes last: while it is there and has expired, it hides all the others. */
export function forgetExpired(sql: Connection, budget: Budget, ref: Ref): boolean {
  const owner = [ref.database, ref.collection, ref.id];
  if (
    presentEntries(sql, budget, ...owner) &&
    forgetBefore(sql, budget, ref, END_OF_TIME) &&
    presentDocument(sql, budget, ...owner)
  ) {
    return true;
  }
  // A clock that steps back must not bring back half a document.
  sql.run(
    `UPDATE documents SET ttl = ?, fields = ? WHERE ${OF_DOCUMENT}`,
    -END_OF_TIME,
    encodeValue(NO_FIELDS),
    ...owner,
  );
  return false;
}

/** The document of any database that expired first. */
export function selectFirstExpired(sql: Connection, now: number): Ref | undefined {
  const [row] = sql.all<[bigint, bigint, bigint]>(
    "SELECT database, collection, id FROM documents WHERE ttl <= ? ORDER BY ttl LIMIT 1",
    now,
  );
  return row && new Ref(Number(row[0]), Number(row[1]), row[2]);
}
