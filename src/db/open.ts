import { connectTo } from "./connect";
import type { Connection } from "./connection";
import type { StoreLocation } from "./location";
import { openSqlite } from "./sqlite/open";

/** Opens a store, creating or migrating it as needed. Rejects, touching nothing, if it is not one we can use. */
export async function openLocation(location: StoreLocation): Promise<Connection> {
  if (location.engine === "sqlite") return openSqlite(location.file);
  const { preparePostgres } = await import("./postgres/open.js");
  await preparePostgres(location.address);
  return connectTo(location);
}
