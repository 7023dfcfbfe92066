import type { Connection } from "./connection";
import type { StoreLocation } from "./location";
import { PostgresConnection } from "./postgres/connection";
import { joinSqlite } from "./sqlite/open";

/** One more connection to a store that `openLocation` has prepared. */
export function connectTo(location: StoreLocation): Connection {
  return location.engine === "sqlite" ? joinSqlite(location.file) : new PostgresConnection(location.address);
}
