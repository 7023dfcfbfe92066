import { dirname } from "node:path";
import type { Logger } from "pino";
import { isInMemory, locationOf } from "../db/location";
import { openLocation } from "../db/open";
import { startEngine, type Engine } from "../engine/engine";
import { prepareDataFolder } from "./data-folder";
import { keptSecretIn, offerSecret } from "./kept-secret";
import { randomRootSecret } from "./root-secret";

interface StoreOptions {
  readonly rootSecret?: string;
  readonly allowPrivateJwks?: boolean;
  readonly readers?: number;
}

export async function openStore(
  data: string,
  { rootSecret: givenSecret, allowPrivateJwks = false, readers }: StoreOptions,
  log: Logger,
): Promise<{ engine: Engine; rootSecret: string }> {
  const location = locationOf(data);
  const folder = location.engine === "sqlite" && !isInMemory(location) ? dirname(location.file) : undefined;
  if (folder) await prepareDataFolder(folder);
  const knownSecret = givenSecret ?? (folder && (await keptSecretIn(folder)));
  const sql = await openLocation(location);
  let rootSecret = knownSecret ?? randomRootSecret();
  try {
    // Not before now: a place whose store is refused must be left as it was found.
    if (knownSecret === undefined && !isInMemory(location))
      rootSecret = await offerSecret(location, sql, rootSecret);
  } catch (error) {
    sql.close();
    throw error;
  }
  return {
    engine: await startEngine(sql, { location, rootSecret, allowPrivateJwks, readers, log }),
    rootSecret,
  };
}
