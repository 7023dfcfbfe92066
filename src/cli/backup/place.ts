import { dirname } from "node:path";
import type { Connection } from "../../db/connection";
import { isInMemory, locationOf, type StoreLocation } from "../../db/location";
import { selectRootSecret } from "../../db/postgres/root-secret";
import { readRootSecret } from "../root-secret";

export function lastingLocation(data: string): StoreLocation {
  const location = locationOf(data);
  if (isInMemory(location))
    throw new Error("Only its own server can reach a store in memory. Give a folder or a postgres:// URL.");
  return location;
}

/** The root secret that a store keeps for servers that are given none. */
export async function keptRootSecret(location: StoreLocation, sql: Connection): Promise<string | undefined> {
  return location.engine === "sqlite" ? readRootSecret(dirname(location.file)) : selectRootSecret(sql);
}
