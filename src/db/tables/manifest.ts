import type { Connection } from "../connection";

/** The one table that a backup has and a store has not. No migration may take its name. */

export interface Manifest {
  /** In microseconds. */
  readonly takenAt: number;
  /** Undefined if the store kept none. */
  readonly rootSecret: string | undefined;
}

export function createManifest(sql: Connection, { takenAt, rootSecret }: Manifest): void {
  // A store has one if it began as a plain copy of a backup.
  sql.run("DROP TABLE IF EXISTS backup");
  sql.run("CREATE TABLE backup (taken_at INTEGER NOT NULL, root_secret TEXT) STRICT");
  sql.run("INSERT INTO backup VALUES (?, ?)", takenAt, rootSecret ?? null);
}

export function selectManifest(sql: Connection): Manifest {
  const [[takenAt, rootSecret]] = sql.all("SELECT taken_at, root_secret FROM backup") as [
    [bigint, string | null],
  ];
  return { takenAt: Number(takenAt), rootSecret: rootSecret ?? undefined };
}
