import type { Connection } from "../connection";

export interface DatabaseRow {
  readonly id: number;
  parent: number | null;
  readonly globalId: bigint;
  lastTs: number;
  schemaVersion: number;
  lastDocumentId: bigint;
  lastDefinitionId: number;
  sweepAt: number | null;
  logsRewrites: boolean;
}

type Columns = [bigint | null, bigint, bigint, bigint, bigint, bigint, bigint | null, bigint];

export function selectDatabase(sql: Connection, id: number): DatabaseRow | undefined {
  const [row] = sql.all<Columns>(
    `SELECT parent, global_id, last_ts, schema_version, last_document_id, last_definition_id, sweep_at, logs_rewrites
     FROM databases WHERE id = ?`,
    id,
  );
  if (!row) return undefined;
  const [parent, globalId, lastTs, schemaVersion, lastDocumentId, lastDefinitionId, sweepAt, logsRewrites] =
    row;
  return {
    id,
    parent: parent === null ? null : Number(parent),
    globalId,
    lastTs: Number(lastTs),
    schemaVersion: Number(schemaVersion),
    lastDocumentId,
    lastDefinitionId: Number(lastDefinitionId),
    sweepAt: sweepAt === null ? null : Number(sweepAt),
    logsRewrites: logsRewrites === 1n,
  };
}

/** Indexed columns are set only if they have changed, since SQLite would rewrite their indexes regardless. */
export function updateDatabase(sql: Connection, row: DatabaseRow, stored: Readonly<DatabaseRow>): void {
  sql.run(
    `UPDATE databases SET last_ts = ?, schema_version = ?, last_document_id = ?, last_definition_id = ?, logs_rewrites = ?
     WHERE id = ?`,
    row.lastTs,
    row.schemaVersion,
    row.lastDocumentId,
    row.lastDefinitionId,
    Number(row.logsRewrites),
    row.id,
  );
  if (row.parent !== stored.parent || row.sweepAt !== stored.sweepAt)
    sql.run("UPDATE databases SET parent = ?, sweep_at = ? WHERE id = ?", row.parent, row.sweepAt, row.id);
}

/** Returns its id, which is never given out again. */
export function insertDatabase(sql: Connection, parent: number, globalId: bigint): number {
  const [[id]] = sql.all(
    "UPDATE counters SET last_database_id = last_database_id + 1 RETURNING last_database_id",
  ) as [[bigint]];
  sql.run("INSERT INTO databases (id, parent, global_id) VALUES (?, ?, ?)", id, parent, globalId);
  return Number(id);
}

/** Returns the ids of the database and of all below it. */
export function deleteDatabaseTree(sql: Connection, id: number): number[] {
  return sql
    .all<[bigint]>(
      `WITH RECURSIVE tree (id) AS (
         SELECT CAST(? AS BIGINT) UNION ALL SELECT databases.id FROM databases JOIN tree ON databases.parent = tree.id)
       DELETE FROM databases WHERE id IN (SELECT id FROM tree) RETURNING id`,
      id,
    )
    .map(([each]) => Number(each));
}

export function selectDatabaseByGlobalId(sql: Connection, globalId: bigint): number | undefined {
  const [row] = sql.all<[bigint]>("SELECT id FROM databases WHERE global_id = ?", globalId);
  return row && Number(row[0]);
}
