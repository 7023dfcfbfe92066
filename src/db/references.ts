import { type Fields, isArray, isFields, type Ref, type Value } from "../values/value";
import type { Database } from "./database";
import type { Document } from "./document";
import { builtInRoleOf } from "./kinds/built-in-roles";
import { collectionRef, NATIVE } from "./native";
import { selectAllDocuments } from "./tables/documents";

/** Roles, functions, providers and keys may refer to other definitions by name, where a ref would do as well. */

export const BUILT_IN_RESOURCES: ReadonlyMap<string, number> = new Map([
  ["Collection", NATIVE.collections],
  ["Function", NATIVE.functions],
  ["Role", NATIVE.roles],
  ["AccessProvider", NATIVE.accessProviders],
  ["Database", NATIVE.databases],
  ["Key", NATIVE.keys],
  ["Token", NATIVE.tokens],
  ["Credential", NATIVE.credentials],
  ["Credentials", NATIVE.credentials],
]);

/** What a name may stand for. A resource is a collection or a function. */
export type Target = "resource" | "collection" | "role";

export interface Mention {
  readonly holder: Document;
  readonly path: readonly (string | number)[];
  readonly target: Target;
  readonly name: string;
}

/** Each field that holds names: one or a list of them, bare or under `member`. */
const PLACES = new Map<number, readonly { field: string; member?: string; target: Target }[]>([
  [
    NATIVE.roles,
    [
      { field: "membership", member: "resource", target: "collection" },
      { field: "privileges", member: "resource", target: "resource" },
    ],
  ],
  [NATIVE.functions, [{ field: "role", target: "role" }]],
  [NATIVE.accessProviders, [{ field: "roles", member: "role", target: "role" }]],
  [NATIVE.keys, [{ field: "role", target: "role" }]],
]);

/** Undefined for a name that leads nowhere, and for that of a built-in role. */
export function resolveName({ id, catalog }: Database, target: Target, name: string): Ref | undefined {
  if (target === "role") return builtInRoleOf(name) ? undefined : catalog.named(NATIVE.roles, name)?.ref;
  const builtIn = BUILT_IN_RESOURCES.get(name);
  if (builtIn !== undefined) return collectionRef(id, builtIn);
  const collection = catalog.identified(NATIVE.collections, name);
  return (collection ?? (target === "resource" ? catalog.identified(NATIVE.functions, name) : undefined))
    ?.ref;
}

function mapMentions(holder: Document, replace: (mention: Mention) => Value): Fields {
  const result = new Map(holder.fields);
  for (const { field, member, target } of PLACES.get(holder.ref.collection) ?? []) {
    const visit = (value: Value, path: Mention["path"]): Value => {
      if (typeof value === "string") return replace({ holder, path, target, name: value });
      if (isArray(value)) return value.map((item, at) => visit(item, [...path, at]));
      if (!isFields(value) || member === undefined) return value;
      return new Map(value).set(member, visit(value.get(member) ?? null, [...path, member]));
    };
    const value = result.get(field);
    if (value !== undefined) result.set(field, visit(value, [field]));
  }
  return result;
}

function mentionsIn(holder: Document): Mention[] {
  const mentions: Mention[] = [];
  mapMentions(holder, (mention) => mentions.push(mention) > 0);
  return mentions;
}

/** The names in a document that lead nowhere. Those in a key for a child database are looked up in the child. */
export function danglingNames(database: Database, holder: Document): Mention[] {
  const child = holder.ref.collection === NATIVE.keys && (holder.fields.get("database") as Ref | undefined);
  const home = (child && database.transaction.database(Number(child.id))) || database;
  return mentionsIn(holder).filter(
    ({ target, name }) => !(target === "role" && builtInRoleOf(name)) && !resolveName(home, target, name),
  );
}

/** Every name in the database that could stand for a definition of this kind. */
export function mentionsOfKind(database: Database, kind: number): Mention[] {
  const { catalog, transaction } = database;
  let holders: Document[] = [];
  if (kind === NATIVE.collections || kind === NATIVE.functions) holders = catalog.all(NATIVE.roles);
  if (kind === NATIVE.roles) {
    const keys = selectAllDocuments(transaction.sql, database.id, NATIVE.keys).filter(
      (key) => !key.fields.has("database") && !key.isExpired(transaction.now),
    );
    holders = [...catalog.all(NATIVE.functions), ...catalog.all(NATIVE.accessProviders), ...keys];
  }
  const mentions = holders.flatMap(mentionsIn);
  transaction.spend(holders.length + mentions.length);
  return mentions;
}

/** Stores a definition under a new name, and rewrites the names that led to it. */
export function rename(database: Database, { ref, name: oldName }: Document, fields: Fields): Document {
  const leadsHere = (target: Target, name: string): boolean =>
    ref.equals(resolveName(database, target, name));
  const mentions = mentionsOfKind(database, ref.collection).filter(
    ({ target, name }) => name === oldName && leadsHere(target, name),
  );
  const targets = new Set(mentions.map(({ target }) => target));
  const renamed = database.put(ref, fields);
  // FQL v4 allows names that mean something else here, such as `Key` or `admin`. A ref cannot be mistaken.
  const follow = ({ target, name }: Mention): Value => {
    if (name !== oldName || !targets.has(target)) return name;
    return leadsHere(target, renamed.name) ? renamed.name : ref;
  };
  for (const holder of new Set(mentions.map((mention) => mention.holder)))
    database.put(holder.ref, mapMentions(holder, follow));
  return renamed;
}
