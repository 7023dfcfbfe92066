import path from "node:path";
import { describeAddress, isPostgresUrl, parseAddress, type PostgresAddress } from "./postgres/address";

export const IN_MEMORY = ":memory:";

/** Where a store is. It can be sent to a worker thread. */
export type StoreLocation =
  /** The file may be `IN_MEMORY`. */
  | { readonly engine: "sqlite"; readonly file: string }
  | { readonly engine: "postgres"; readonly address: PostgresAddress };

/** @param data a folder, `:memory:` or a PostgreSQL URL */
export function locationOf(data: string): StoreLocation {
  if (isPostgresUrl(data)) return { engine: "postgres", address: parseAddress(data) };
  if (data === "") throw new Error(`The data folder must not be empty. ${CHOICES}`);
  // Only the scheme is quoted, since the rest of a URL may hold a password.
  const scheme = /^\s*([a-z][a-z\d+.:-]+):\/\//i.exec(data)?.[1];
  if (scheme !== undefined)
    throw new Error(`Storing data at a ${scheme}:// URL is not supported. ${CHOICES}`);
  return { engine: "sqlite", file: data === IN_MEMORY ? data : path.resolve(data, "rewild.db") };
}

const CHOICES = "Give a folder, a postgres:// URL or :memory:.";

export function isInMemory(location: StoreLocation): boolean {
  return location.engine === "sqlite" && location.file === IN_MEMORY;
}

/** For people to read. It shows no password. */
export function describeLocation(location: StoreLocation): string {
  if (location.engine === "postgres") return describeAddress(location.address);
  return isInMemory(location) ? IN_MEMORY : path.dirname(location.file);
}
