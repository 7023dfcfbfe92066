import type { Connection } from "../connection";

/** The latest time and the greatest ids that a store has given out, in any of its databases. */
export type HighMarks = readonly [ts: bigint, documentId: bigint, definitionId: bigint, databaseId: bigint];

export function selectHighMarks(sql: Connection): HighMarks {
  const [marks] = sql.all(
    `SELECT coalesce(max(last_ts), 0), coalesce(max(last_document_id), 0), coalesce(max(last_definition_id), 0),
       (SELECT coalesce(max(last_database_id), 0) FROM counters)
     FROM databases`,
  ) as [HighMarks];
  return marks;
}

/** Makes every database go on from there, unless it is further already. */
export function raiseToHighMarks(
  sql: Connection,
  [ts, documentId, definitionId, databaseId]: HighMarks,
): void {
  const raise = (table: string, column: string, mark: bigint): void =>
    sql.run(`UPDATE ${table} SET ${column} = ? WHERE ${column} < ?`, mark, mark);
  raise("databases", "last_ts", ts);
  raise("databases", "last_document_id", documentId);
  raise("databases", "last_definition_id", definitionId);
  raise("counters", "last_database_id", databaseId);
}
