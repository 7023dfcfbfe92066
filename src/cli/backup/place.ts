import { isInMemory, locationOf, type StoreLocation } from "../../db/location";

export function lastingLocation(data: string): StoreLocation {
  const location = locationOf(data);
  if (isInMemory(location))
    throw new Error("Only its own server can reach a store in memory. Give a folder or a postgres:// URL.");
  return location;
}
