import { dirname } from "node:path";
import type { Logger } from "pino";
import type { Connection } from "../db/connection";
import { isInMemory, locationOf, type StoreLocation } from "../db/location";
import { openLocation } from "../db/open";
import { selectRootSecret, updateRootSecret } from "../db/postgres/root-secret";
import { startEngine, type Engine } from "../engine/engine";
import { prepareDataFolder } from "./data-folder";
import { keepRootSecret, randomRootSecret, readRootSecret } from "./root-secret";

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
  const knownSecret = givenSecret ?? (folder && (await readRootSecret(folder)));
  const sql = await openLocation(location);
  let rootSecret: string;
  try {
    // Not before now: a place whose store is refused must be left as it was found.
    rootSecret = knownSecret ?? (await makeRootSecret(location, sql));
  } catch (error) {
    sql.close();
    throw error;
  }
  return {
    engine: await startEngine(sql, { location, rootSecret, allowPrivateJwks, readers, log }),
    rootSecret,
  };
}

async function makeRootSecret(location: StoreLocation, sql: Connection): Promise<string> {
  const fresh = randomRootSecret();
  if (location.engine === "sqlite") {
    if (!isInMemory(location)) await keepRootSecret(dirname(location.file), fresh);
    return fresh;
  }
  // Nodes that start together agree on the first one's.
  return (
    selectRootSecret(sql) ??
    sql.write(() => {
      const secret = selectRootSecret(sql) ?? fresh;
      updateRootSecret(sql, secret);
      return secret;
    })
  );
}
