import { dirname } from "node:path";
import { withBackup } from "../../db/backup/file";
import { restoreInto } from "../../db/backup/restore";
import { connectTo } from "../../db/connect";
import { type Connection, StorageError } from "../../db/connection";
import { hasStore } from "../../db/existing-store";
import { describeLocation, type StoreLocation } from "../../db/location";
import { openLocation } from "../../db/open";
import { selectManifest } from "../../db/tables/manifest";
import { holdsData } from "../../db/tables/whole-tables";
import { storeOn } from "../../engine/store-on";
import { prepareDataFolder } from "../data-folder";
import { keptSecret, offerSecret } from "../kept-secret";
import { lastingLocation } from "./place";

export async function restore(data: string, file: string, replace: boolean): Promise<void> {
  const location = lastingLocation(data);
  await withBackup(file, async (backup) => {
    const { takenAt, rootSecret } = selectManifest(backup);
    const exists = hasStore(location);
    if (location.engine === "sqlite") await prepareDataFolder(dirname(location.file));
    const sql = exists ? connectTo(location) : await openLocation(location);
    try {
      const ownSecret = await keptSecret(location, sql);
      replaceContents(location, sql, backup, replace);
      const time = new Date(takenAt / 1000).toISOString();
      console.log(`Restored the backup of ${time} to ${describeLocation(location)}.`);
      if (rootSecret === undefined || rootSecret === ownSecret) return;
      // Running servers would go on with the store's own, and it may have taken the place of one that leaked.
      console.log(
        (await offerSecret(location, sql, rootSecret)) === rootSecret
          ? "The store now keeps the backup's root secret, for servers that are started without one."
          : "The store keeps its own root secret, not the backup's.",
      );
    } finally {
      sql.close();
    }
  });
}

function replaceContents(
  location: StoreLocation,
  sql: Connection,
  backup: Connection,
  replace: boolean,
): void {
  try {
    sql.write(() => {
      if (!replace && holdsData(sql)) {
        throw new Error(
          `${describeLocation(location)} already holds data. Restore to a new place, or add --replace to lose all of it.`,
        );
      }
      restoreInto(storeOn(sql), backup);
    });
  } catch (cause) {
    if (!(cause instanceof StorageError)) throw cause;
    const outcome =
      cause.trouble === "unknown outcome"
        ? "The store is either wholly restored or as it was; run the command again with --replace."
        : "Nothing was restored.";
    throw new Error(`${cause.message.replace(/\.?$/, ".")} ${outcome}`, { cause });
  }
}
