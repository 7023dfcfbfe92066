import type { Connection } from "../connection";

/** The time before which some of a collection's history has been removed. */
export function selectSweptFloor(sql: Connection, database: number, collection: number): number | undefined {
  const [row] = sql.all<[bigint]>(
    "SELECT floor FROM retention WHERE database = ? AND collection = ?",
    database,
    collection,
  );
  return row && Number(row[0]);
}
