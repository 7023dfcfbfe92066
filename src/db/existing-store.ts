import { connectTo } from "./connect";
import type { Connection } from "./connection";
import { describeLocation, type StoreLocation } from "./location";
import { checkFormat, migrationsOf } from "./migrations";
import { readSqlite, sqliteFormat } from "./sqlite/open";
import { selectPostgresFormat } from "./tables/format";

/** Coming to a store that servers may be using. A migration would change it under those of an older version. */

/** Throws if there is one of another format than the current. */
export function hasStore(location: StoreLocation): boolean {
  const name = describeLocation(location);
  const format = formatAt(location);
  const newest = migrationsOf(location.engine).length;
  checkFormat(name, format, newest);
  if (format > 0 && format < newest) {
    throw new Error(
      `${name} has storage format ${format}, from an older version of Rewild; this one uses format ${newest}. It was ` +
        "left as it is; use the version that serves it, or migrate it by starting this version's server.",
    );
  }
  return format > 0;
}

/** Creates and migrates nothing. */
export function openToRead(location: StoreLocation, { anyFormat = false } = {}): Connection {
  if (!(anyFormat ? formatAt(location) > 0 : hasStore(location)))
    throw new Error(`There is no store at ${describeLocation(location)}.`);
  return location.engine === "sqlite" ? readSqlite(location.file) : connectTo(location);
}

function formatAt(location: StoreLocation): number {
  if (location.engine === "sqlite") return sqliteFormat(location.file);
  const sql = connectTo(location);
  try {
    return sql.read(() => selectPostgresFormat(sql, location.address.schema));
  } finally {
    sql.close();
  }
}
