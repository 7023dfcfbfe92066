import type { Database } from "../../db/database";
import type { Document } from "../../db/document";
import { NATIVE } from "../../db/native";
import { encodeValue } from "../../values/stored";
import { type Fields, fields, Ref } from "../../values/value";
import type { Guard } from "./guard";

/**
 * A function's role, and a predicate's rights, pass on to the functions that it calls, which it finds by name. So
 * the store remembers who answers for each function, and the gate lends it no more than they could have given it.
 */

/** From the least trusted to the most. */
const AUTHORS = ["user role", "server", "admin"] as const;
type Author = (typeof AUTHORS)[number];

/** The record has the function's own id. Those of an admin have none. */
function recordRef({ database, id }: Ref): Ref {
  return new Ref(database, NATIVE.settings, id);
}

export function authorOf(database: Database, ref: Ref): Author {
  return (database.get(recordRef(ref))?.fields.get("author") as Author | undefined) ?? "admin";
}

/** Any change to what a name runs lowers the trust to the writer's. Only sending the whole body raises it. */
export function recordAuthor(
  guard: Guard,
  previous: Document | null,
  document: Document,
  params: Fields,
): void {
  const { database } = guard;
  const writer = AUTHORS.find((each) => each === guard.rights.builtIn) ?? "user role";
  const rise = AUTHORS.indexOf(writer) - AUTHORS.indexOf(authorOf(database, document.ref));
  const applies = rise > 0 ? params.has("body") : changes(previous, document, ["name", "body", "role"]);
  if (rise === 0 || !applies) return;
  if (writer === "admin") forgetAuthor(database, document.ref);
  else database.put(recordRef(document.ref), fields({ author: writer }));
}

export function forgetAuthor(database: Database, ref: Ref): void {
  if (database.get(recordRef(ref))) database.remove(recordRef(ref));
}

/** The order of keys counts, since it decides what a `Let` does. */
export function changes(previous: Document | null, document: Document, keys: readonly string[]): boolean {
  const encoded = (each: Document | null): string =>
    encodeValue(keys.map((key) => each?.fields.get(key) ?? null));
  return encoded(previous) !== encoded(document);
}
