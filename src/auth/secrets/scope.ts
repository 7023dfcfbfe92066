import type { Database } from "../../db/database";
import { type BuiltInRole, builtInRoleOf } from "../../db/kinds/roles";
import { NATIVE } from "../../db/native";
import { parseLong, Ref } from "../../values/value";

/** Whom a scoped secret acts as, and where. */
export type Scope = { readonly database: Database } & (
  { readonly role: BuiltInRole | Ref } | { readonly identity: Ref }
);

/**
 * Reads what follows a secret: `[<child>[/<child>...]:]<target>`. Undefined if it is malformed, names nothing, or
 * asks for more than the key has. An admin may take any scope; a server key, only a document of its own database.
 */
export function resolveScope(
  parts: readonly string[],
  start: Database,
  keyRole: BuiltInRole | undefined,
): Scope | undefined {
  const [target = "", path = "", ...surplus] = parts.toReversed();
  if (surplus.length > 0 || (keyRole !== "admin" && (keyRole !== "server" || path !== ""))) return undefined;
  const database = path === "" ? start : descend(start, path.split("/"));
  if (!database) return undefined;

  const [, collectionName, id] = /^(?:@doc|collections|classes)\/([^/]+)\/([^/]+)$/.exec(target) ?? [];
  if (collectionName !== undefined && id !== undefined) {
    const [collection, number] = [database.named(NATIVE.collections, collectionName), parseLong(id)];
    const identity =
      collection &&
      number !== undefined &&
      database.get(new Ref(database.id, Number(collection.ref.id), number));
    return identity ? { database, identity: identity.ref } : undefined;
  }
  if (keyRole !== "admin") return undefined;
  const role = target.startsWith("@role/")
    ? database.named(NATIVE.roles, target.slice("@role/".length))?.ref
    : builtInRoleOf(target);
  return role && { database, role };
}

function descend(start: Database, names: readonly string[]): Database | undefined {
  let database: Database | undefined = start;
  for (const name of names) {
    const child: Ref | undefined = database?.named(NATIVE.databases, name)?.ref;
    database = child && start.transaction.database(Number(child.id));
  }
  return database;
}
