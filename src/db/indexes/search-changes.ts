import { Ref } from "../../values/value";
import type { Database } from "../database";
import { NATIVE } from "../native";
import { insertGarbage } from "../tables/garbage";
import { buildIndex } from "./maintain";
import { SEARCH_RECORD_OFFSET, searchIndex, searchIndexIds, searchKey, type SearchLayout } from "./search";

/** Builds the search indexes that a collection lacks, and drops those that are not wanted. */
export function setSearchIndexes(
  database: Database,
  collection: number,
  wanted: readonly SearchLayout[],
): void {
  const { transaction } = database;
  const ref = new Ref(database.id, NATIVE.settings, BigInt(SEARCH_RECORD_OFFSET + collection));
  const before = searchIndexIds(database.get(ref) ?? undefined);
  const keys = new Set(wanted.map(searchKey));
  if (keys.size === before.size && [...keys].every((key) => before.has(key))) return;

  const after = new Map([...keys].map((key) => [key, before.get(key) ?? database.newDefinitionId()]));
  for (const [key, id] of before) {
    if (!after.has(key)) insertGarbage(transaction.sql, { database: database.id, definition: Number(id) });
  }
  for (const [key, id] of after) {
    if (!before.has(key)) buildIndex(transaction, database.id, searchIndex(collection, key, id), collection);
  }
  if (after.size > 0) database.put(ref, after);
  else database.remove(ref);
}
