import { NO_FIELDS, Ref } from "../../values/value";
import type { Database } from "../database";
import { NATIVE } from "../native";

/** Its id among the settings, which is part of the storage format. */
const RECORD_ID = 1000;

/** Being a definition, the record also gives the database a schema version under which no server has cached anything. */
export function recordRestore(database: Database): void {
  database.put(new Ref(database.id, NATIVE.settings, BigInt(RECORD_ID)), NO_FIELDS);
}

/** When a backup last took the place of data that clients may have seen, or 0. What spans that time cannot go on. */
export function restoredAt({ catalog }: Database): number {
  return catalog.get(NATIVE.settings, RECORD_ID)?.ts ?? 0;
}
