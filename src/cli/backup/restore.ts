import { dirname } from "node:path";
import { withBackup } from "../../db/backup/file";
import { restoreInto } from "../../db/backup/restore";
import { connectTo } from "../../db/connect";
import { type Connection, StorageError } from "../../db/connection";
import { hasStore } from "../../db/existing-store";
import { describeLocation, type StoreLocation } from "../../db/location";
import { openLocation } from "../../db/open";
import { selectRootSecret, updateRootSecret } from "../../db/postgres/root-secret";
import { selectManifest } from "../../db/tables/manifest";
import { holdsData } from "../../db/tables/whole-tables";
import { storeOn } from "../../engine/store-on";
import { prepareDataFolder } from "../data-folder";
import { keepRootSecret } from "../root-secret";
import { keptRootSecret, lastingLocation } from "./place";

export async function restore(data: string, file: string, replace: boolean): Promise<void> {
  const location = lastingLocation(data);
  await withBackup(file, async (backup) => {
    const { takenAt, rootSecret } = selectManifest(backup);
    const exists = hasStore(location);
    if (location.engine === "sqlite") await prepareDataFolder(dirname(location.file));
    const sql = exists ? connectTo(location) : await openLocation(location);
    try {
      const ownSecret = await keptRootSecret(location, sql);
      // Running servers would go on with the store's own, and it may have taken the place of one that leaked.
      const newSecret = ownSecret === undefined ? rootSecret : undefined;
      replaceContents(location, sql, backup, { replace, newSecret });
      const time = new Date(takenAt / 1000).toISOString();
      console.log(`Restored the backup of ${time} to ${describeLocation(location)}.`);
      if (newSecret && location.engine === "sqlite") await keepRootSecret(dirname(location.file), newSecret);
      if (newSecret)
        console.log(
          "The store now keeps the backup's root secret, for servers that are started without one.",
        );
      else if (rootSecret && rootSecret !== ownSecret)
        console.log("The store keeps its own root secret, not the backup's.");
    } finally {
      sql.close();
    }
  });
}

function replaceContents(
  location: StoreLocation,
  sql: Connection,
  backup: Connection,
  { replace, newSecret }: { replace: boolean; newSecret: string | undefined },
): void {
  try {
    sql.write(() => {
      if (!replace && holdsData(sql)) {
        throw new Error(
          `${describeLocation(location)} already holds data. Restore to a new place, or add --replace to lose all of it.`,
        );
      }
      restoreInto(storeOn(sql), backup);
      if (newSecret && location.engine === "postgres")
        updateRootSecret(sql, selectRootSecret(sql) ?? newSecret);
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
