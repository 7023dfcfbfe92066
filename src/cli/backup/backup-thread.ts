import { workerData } from "node:worker_threads";
import { writeBackup } from "../../db/backup/file";
import { openToRead } from "../../db/existing-store";
import type { StoreLocation } from "../../db/location";
import { keptSecret } from "../kept-secret";

/** The copy is one synchronous transaction, so it runs here and leaves the main thread free to hear a signal. */

export interface BackupOrder {
  readonly location: StoreLocation;
  readonly draft: string;
}

async function copy({ location, draft }: BackupOrder): Promise<void> {
  const isSqlite = location.engine === "sqlite";
  const sql = openToRead(location, { anyFormat: isSqlite });
  try {
    writeBackup(sql, draft, { isSqlite, rootSecret: await keptSecret(location, sql) });
  } finally {
    sql.close();
  }
}

// A rejection reaches the main thread as this worker's error.
void copy(workerData as BackupOrder);
