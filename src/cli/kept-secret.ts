import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Connection } from "../db/connection";
import type { StoreLocation } from "../db/location";
import { selectRootSecret, updateRootSecret } from "../db/postgres/root-secret";
import { writePrivateFile } from "./data-folder";
import { assertUsableSecret } from "./root-secret";

/** The root secret that a store keeps for servers that are given none: a file beside SQLite's, or a row of PostgreSQL. */

const FILE_NAME = "root-secret";

/** @param location not one in memory */
export async function keptSecret(location: StoreLocation, sql: Connection): Promise<string | undefined> {
  return location.engine === "sqlite" ? keptSecretIn(dirname(location.file)) : selectRootSecret(sql);
}

/** Resolves to the one that the store keeps, which is `offered` only if it kept none. */
export async function offerSecret(
  location: StoreLocation,
  sql: Connection,
  offered: string,
): Promise<string> {
  const kept = await keptSecret(location, sql);
  if (kept !== undefined) return kept;
  if (location.engine === "sqlite") {
    await writePrivateFile(join(dirname(location.file), FILE_NAME), `${offered}\n`);
    return offered;
  }
  // Nodes that start together agree on the first one's.
  return sql.write(() => {
    const secret = selectRootSecret(sql) ?? offered;
    updateRootSecret(sql, secret);
    return secret;
  });
}

/** That of a data folder. Its store need not be open. */
export async function keptSecretIn(folder: string): Promise<string | undefined> {
  const path = join(folder, FILE_NAME);
  let secret: string;
  try {
    secret = (await readFile(path, "utf8")).trim();
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === "ENOENT") return undefined;
    throw new Error(`Cannot read the root secret in ${path}: ${message}`, { cause });
  }
  assertUsableSecret(secret, `The root secret in ${path}`);
  return secret;
}
