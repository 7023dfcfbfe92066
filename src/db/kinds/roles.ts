import { type Fields, isArray, isFields, Lambda, Ref, type Value } from "../../values/value";
import type { Database } from "../database";
import type { Document } from "../document";
import { oneOrMore } from "../indexes/definition";
import { NATIVE } from "../native";
import { resolveName } from "../references";
import { builtInRoleOf } from "./built-in-roles";
import { holdsV10, type Kind, type PendingWrite } from "./kind";
import { type Path, tidyEach, type Validation } from "./validation";

export { BUILT_IN_ROLE_NAMES, type BuiltInRole, builtInRoleOf } from "./built-in-roles";

/** The user role that a key, a function or a provider gives by its name or its ref. */
export function findRole({ catalog }: Database, role: Value | undefined): Document | undefined {
  if (typeof role === "string") return catalog.named(NATIVE.roles, role);
  return role instanceof Ref && role.collection === NATIVE.roles
    ? catalog.get(NATIVE.roles, Number(role.id))
    : undefined;
}

/** FQL v10 checks names at the end of its query, since the role may be yet to come. */
export function checkUserRole(
  { database, validation, dialect }: PendingWrite,
  role: Value,
  path: Path,
): void {
  if (typeof role !== "string") {
    if (!(role instanceof Ref) || role.collection !== NATIVE.roles) validation.wrongType(role, path, "Role");
  } else if (builtInRoleOf(role)) {
    validation.fail(path, "validation failure", `Builtin role \`${role}\` not allowed.`);
  } else if (dialect === "v4" && !findRole(database, role)) {
    validation.fail(path, "validation failure", `Role \`${role}\` does not exist.`);
  }
}

/** The `role` of a key or a function: a built-in one, or any number of user roles. */
export function checkRoleField(write: PendingWrite, role: Value): void {
  if (builtInRoleOf(role)) return;
  for (const each of oneOrMore(role)) checkUserRole(write, each, ["role"]);
}

/** Each action, with how many parameters its predicate may take. A function's takes whatever the call was given. */
const ARITIES = {
  read: [1],
  unrestricted_read: [1],
  history_read: [1],
  call: undefined,
  create: [1],
  create_with_id: [2, 1],
  write: [2, 3],
  delete: [1],
  history_write: [4],
} as const;

export type Action = keyof typeof ARITIES;

export const ACTIONS = Object.keys(ARITIES) as readonly Action[];

export const MAX_ROLES_PER_COLLECTION = 64;

export const roles: Kind = {
  stored: ["name", "privileges", "membership", "data"],
  keptOnReplace: ["name"],

  prepare(given, write) {
    const { validation } = write;
    const definition = new Map(given);
    validation.types(definition, { data: "Map" });
    validation.name(definition);
    // Fauna checked the parameters of a predicate only outside a list, and real roles in lists have wrong ones.
    const isLone = (key: string): boolean => !isArray(given.get(key));
    tidyEach(definition, "privileges", (each, path) =>
      tidyPrivilege(each, path, isLone("privileges"), write),
    );
    tidyEach(definition, "membership", (each, path) =>
      tidyMembership(each, path, isLone("membership"), write),
    );
    validation.throwIfFailed();
    checkRolesPerCollection(definition, write);
    return definition;
  },
};

function only(object: Fields, keys: readonly string[]): Map<string, Value> {
  return new Map([...object].filter(([key]) => keys.includes(key)));
}

function checkArity(
  { source }: Lambda,
  expected: readonly number[],
  path: Path,
  validation: Validation,
): void {
  const pattern = source.get("lambda");
  const arity = isArray(pattern) ? pattern.length : 1;
  if (pattern === "_" || expected.includes(arity)) return;
  validation.fail(path, "invalid arity", `Found lambda with arity ${arity} expected ${expected[0] ?? ""}`);
}

function tidyPrivilege(privilege: Value, path: Path, checksArity: boolean, write: PendingWrite): Value {
  const { validation } = write;
  const isV10 = (value: Value | undefined): boolean => holdsV10(write, "privileges", value);
  if (!validation.object(privilege, path, "Privilege")) return privilege;
  validation.present(privilege.get("resource"), [...path, "resource"]);
  if (!isV10(privilege.get("resource"))) validation.types(privilege, { resource: "Ref" }, path);
  validation.types(privilege, { actions: "Map" }, path);
  const tidied = only(privilege, ["resource", "actions"]);
  const given = privilege.get("actions");
  if (!isFields(given)) return tidied;
  const actions = only(given, Object.keys(ARITIES));
  for (const [action, grant] of actions) {
    const field = [...path, "actions", action];
    const arities = ARITIES[action as Action];
    if (grant instanceof Lambda) {
      if (checksArity && arities) checkArity(grant, arities, field, validation);
    } else if (typeof grant !== "boolean" && !isV10(grant)) {
      validation.wrongType(grant, field, "Query");
    }
  }
  return tidied.set("actions", actions);
}

function tidyMembership(membership: Value, path: Path, checksArity: boolean, write: PendingWrite): Value {
  const { validation } = write;
  const isV10 = (value: Value | undefined): boolean => holdsV10(write, "membership", value);
  if (!validation.object(membership, path, "Membership")) return membership;
  const [resource, predicate] = [membership.get("resource"), membership.get("predicate")];
  if (validation.present(resource, [...path, "resource"])) {
    const isCollection = resource instanceof Ref && resource.collection === NATIVE.collections;
    if (!isCollection && !isV10(resource)) validation.wrongType(resource, [...path, "resource"], "Class Ref");
  }
  if (!isV10(predicate)) validation.types(membership, { predicate: "Query" }, path);
  if (checksArity && predicate instanceof Lambda)
    checkArity(predicate, [1], [...path, "predicate"], validation);
  return only(membership, ["resource", "predicate"]);
}

/** Every request of a member runs the membership predicates of them all. */
function checkRolesPerCollection(definition: Fields, { database, ref, validation }: PendingWrite): void {
  const collectionsOf = (role: Fields): (bigint | string)[] =>
    (oneOrMore(role.get("membership")) as Fields[]).map((membership) => {
      const resource = membership.get("resource") as Ref | string;
      if (resource instanceof Ref) return resource.id;
      return resolveName(database, "collection", resource)?.id ?? resource;
    });
  const others = database.catalog
    .all(NATIVE.roles)
    .filter((role) => !role.ref.equals(ref))
    .map(({ fields }) => collectionsOf(fields));
  const isFull = (id: bigint | string): boolean =>
    others.filter((ids) => ids.includes(id)).length >= MAX_ROLES_PER_COLLECTION;
  if (collectionsOf(definition).some(isFull)) {
    const description = `Maximum number of roles per membership class exceeded. Maximum allowed: ${MAX_ROLES_PER_COLLECTION}.`;
    validation.fail(["membership"], "resources exceeded", description);
  }
}
