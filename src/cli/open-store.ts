import { join } from "node:path";
import type { Logger } from "pino";
import { openEngine, type Engine } from "../engine/engine";
import { prepareDataFolder } from "./data-folder";
import { keepRootSecret, randomRootSecret, readRootSecret } from "./root-secret";
import { IN_MEMORY } from "./settings";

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
  if (data === IN_MEMORY) {
    const rootSecret = givenSecret ?? randomRootSecret();
    return {
      engine: await openEngine({ file: IN_MEMORY, rootSecret, allowPrivateJwks, readers, log }),
      rootSecret,
    };
  }

  const folder = await prepareDataFolder(data);
  const knownSecret = givenSecret ?? (await readRootSecret(folder));
  const rootSecret = knownSecret ?? randomRootSecret();
  const engine = await openEngine({
    file: join(folder, "rewild.db"),
    rootSecret,
    allowPrivateJwks,
    readers,
    log,
  });
  try {
    // Not before now: a folder whose store is refused must be left as it was found.
    if (knownSecret === undefined) await keepRootSecret(folder, rootSecret);
  } catch (error) {
    await engine.close();
    throw error;
  }
  return { engine, rootSecret };
}
