import type { Database } from "../../db/database";
import { builtInRoleOf } from "../../db/kinds/roles";
import { NATIVE } from "../../db/native";
import { parseLong, Ref, type Value } from "../../values/value";
import type { Rejection } from "./rejection";

/** Whom a secret acts as, and where. */
export type Scope = { readonly database: Database } & ({ readonly role: Value } | { readonly identity: Ref });

/**
 * Reads what follows a secret: `[<child>[/<child>...]:]<target>`. It is rejected if it is malformed, names nothing,
 * or asks for more than the key has. An admin may take any scope; a server key, only a document of its own database.
 */
export function resolveScope(parts: readonly string[], home: Database, keyRole: Value): Scope | Rejection {
  if (parts.length === 0) return { database: home, role: keyRole };
  const reject = (reason: string): Rejection => ({ database: home, reason });
  const [target = "", path = "", ...surplus] = parts.toReversed();
  const [, collectionName, id] = /^(?:@doc|collections|classes)\/([^/]+)\/([^/]+)$/.exec(target) ?? [];
  if (keyRole !== "admin" && (keyRole !== "server" || path !== "" || id === undefined))
    return reject("Only an admin key may take this scope.");
  if (surplus.length > 0) return reject(MALFORMED);
  const database = path === "" ? home : descend(home, path.split("/"));
  if (!database) return reject("The scope names a database that does not exist.");

  if (collectionName !== undefined && id !== undefined) {
    const [collection, number] = [database.named(NATIVE.collections, collectionName), parseLong(id)];
    const identity =
      collection &&
      number !== undefined &&
      database.get(new Ref(database.id, Number(collection.ref.id), number));
    return identity
      ? { database, identity: identity.ref }
      : reject("The scope names a document that does not exist.");
  }
  if (!target.startsWith("@role/"))
    return builtInRoleOf(target) ? { database, role: target } : reject(MALFORMED);
  const role = database.named(NATIVE.roles, target.slice("@role/".length))?.ref;
  return role ? { database, role } : reject("The scope names a role that does not exist.");
}

const MALFORMED =
  "A scope is an optional path of databases and a colon, then a built-in role, @role/<name> or @doc/<collection>/<id>.";

function descend(start: Database, names: readonly string[]): Database | undefined {
  let database: Database | undefined = start;
  for (const name of names) {
    const child: Ref | undefined = database?.named(NATIVE.databases, name)?.ref;
    database = child && start.transaction.database(Number(child.id));
  }
  return database;
}
