import type { Document } from "../../db/document";
import { indexOf, oneOrMore } from "../../db/indexes/definition";
import { type BuiltInRole, builtInRoleOf } from "../../db/kinds/roles";
import { isNative, NATIVE } from "../../db/native";
import { danglingNames, mentionsOfKind } from "../../db/references";
import type { Dialect } from "../../db/writes";
import { sameValue } from "../../values/order";
import { type Fields, isArray, isFields, Lambda, Ref, type Value } from "../../values/value";
import { Role } from "../roles/role";
import { UserRights } from "../roles/user-rights";
import { changes } from "./authorship";
import type { Guard } from "./guard";

/**
 * Nobody but an admin hands out rights that they do not hold. Fauna made no such comparison, so there the privilege
 * to write a key, a role, a function or a token was the privilege to do anything.
 */

/** The built-in roles that each one includes. */
const INCLUDED: Readonly<Record<BuiltInRole, readonly BuiltInRole[]>> = {
  admin: ["admin", "server", "server-readonly", "client"],
  server: ["server", "server-readonly", "client"],
  "server-readonly": ["server-readonly", "client"],
  client: ["client"],
};

/** Checks a document of a built-in collection that has just been written. Throwing undoes the write. */
export function checkEscalation(
  guard: Guard,
  previous: Document | null,
  document: Document,
  dialect: Dialect,
): void {
  const reason =
    guard.rights.builtIn === "admin" ? undefined : escalationIn(guard, previous, document, dialect);
  if (reason) throw guard.refusal(previous ? "write" : "create", document.ref, reason);
}

/** Checks a collection or a function that is about to be written: with a name, it takes what roles grant on that name. */
export function checkNewNames(guard: Guard, ref: Ref, previous: Document | null, fields: Fields): void {
  if (guard.rights.builtIn || (ref.collection !== NATIVE.collections && ref.collection !== NATIVE.functions))
    return;
  const namesIn = (each: Fields | undefined): unknown[] => [each?.get("name"), each?.get("alias")];
  const added = namesIn(fields).filter((name) => !namesIn(previous?.fields).includes(name));
  if (
    added.length > 0 &&
    mentionsOfKind(guard.database, ref.collection).some(({ name }) => added.includes(name))
  ) {
    const reason =
      "A role refers to this name, so only an admin or a server key may give it to a definition.";
    throw guard.refusal(previous ? "write" : "create", ref, reason);
  }
}

function escalationIn(
  guard: Guard,
  previous: Document | null,
  document: Document,
  dialect: Dialect,
): string | undefined {
  const { fields } = document;
  const role = fields.get("role");
  const isNewDangling = ({ path }: { path: readonly (string | number)[] }): boolean =>
    changes(previous, document, [String(path[0])]);
  if (danglingNames(guard.database, document).some(isNewDangling))
    return "Only an admin may refer to something that does not exist yet, since nobody can tell what it will grant.";
  if (previous && !guard.rights.builtIn && changes(previous, document, ["instance"]))
    return "Only an admin or a server key may move a token or a credential to another identity.";
  switch (document.ref.collection) {
    case NATIVE.keys:
      if (fields.has("database")) return "Only an admin may write a key for a child database.";
      return holdsRoleField(guard, role) ? undefined : "The key's role grants more than its writer holds.";
    case NATIVE.roles:
      if (!covers(guard, Role.of(guard.database, document)))
        return "The role grants more than its writer holds without condition.";
      return addedPredicate(previous, document, ["privileges", "membership"]);
    case NATIVE.accessProviders: {
      const offered = oneOrMore(fields.get("roles")).map((each) =>
        isFields(each) ? (each.get("role") ?? null) : each,
      );
      // Holding a role is not enough: whoever controls a provider can be anybody to the role's predicates.
      if (!guard.session.userRoles(offered).every((each) => covers(guard, each)))
        return "The provider's roles grant more than its writer holds without condition.";
      return addedPredicate(previous, document, ["roles"]);
    }
    case NATIVE.indexes: {
      // Whether a term matches tells what the documents hold, even if no row is shown.
      const sources = indexOf(document).sources.flatMap(({ collections }) => collections ?? []);
      return previous ||
        sources.filter(isNative).every((each) => guard.blanket("read", guard.database.id, each))
        ? undefined
        : "The index covers a built-in collection that its creator may not read.";
    }
    case NATIVE.collections:
      return guard.rights.builtIn ? undefined : escalationInCollection(guard, previous, document);
    case NATIVE.functions:
      if (role === undefined || !changes(previous, document, ["role", "body"])) return undefined;
      if (guard.rights.builtIn !== "server")
        return "Only an admin or a server key may write a function that has a role.";
      return holdsRoleField(guard, role)
        ? undefined
        : "The function's role grants more than its writer holds.";
    case NATIVE.tokens:
      // A token's `data` can decide its roles.
      return (previous && !changes(previous, document, ["data"])) || mayActAs(guard, previous, document)
        ? undefined
        : "The identity holds more than the token's writer does.";
    case NATIVE.credentials:
      if (!changes(previous, document, ["hashed_password"])) return undefined;
      // There, changing a password takes the old one.
      if (dialect === "v4" && previous?.fields.has("hashed_password")) return undefined;
      return mayActAs(guard, previous, document)
        ? undefined
        : "The identity holds more than whoever sets its password.";
    default:
      return undefined;
  }
}

function escalationInCollection(
  guard: Guard,
  previous: Document | null,
  document: Document,
): string | undefined {
  const codeOf = (definition: Document | null): Value[] => [
    definition?.fields.get("computed_fields") ?? null,
    oneOrMore(definition?.fields.get("constraints")).filter((each) => isFields(each) && each.has("check")),
  ];
  if (!sameValue(codeOf(previous), codeOf(document)))
    return "Computed fields and check constraints run with the rights of others, so only an admin or a server key may change them.";
  const { database, id } = document.ref;
  return previous &&
    changes(previous, document, ["fields", "migrations"]) &&
    !guard.blanket("write", database, Number(id))
    ? "Defaults and migrations write documents, so changing them takes the right to write all of the collection."
    : undefined;
}

function addedPredicate(
  previous: Document | null,
  document: Document,
  keys: readonly string[],
): string | undefined {
  const hasPredicate = (value: Value, key?: string): boolean => {
    if (isArray(value)) return value.some((item) => hasPredicate(item));
    if (isFields(value)) return [...value].some(([name, member]) => hasPredicate(member, name));
    // Every other string under a key is source.
    return (
      value instanceof Lambda || (typeof value === "string" && ![undefined, "resource", "role"].includes(key))
    );
  };
  return keys.some(
    (key) => hasPredicate(document.fields.get(key) ?? null) && changes(previous, document, [key]),
  )
    ? "A predicate can read every document, so only an admin may write one."
    : undefined;
}

function holdsRoleField(guard: Guard, role: Value | undefined): boolean {
  const builtIn = builtInRoleOf(role);
  if (builtIn) return INCLUDED[guard.rights.builtIn ?? "client"].includes(builtIn);
  return guard.session.userRoles(role).every((each) => holds(guard, each));
}

function holds(guard: Guard, role: Role): boolean {
  const { rights } = guard;
  return (rights instanceof UserRights && rights.held.includes(role)) || covers(guard, role);
}

/** Two predicates cannot be compared, so each grant needs one without a predicate. */
function covers({ rights }: Guard, role: Role): boolean {
  return role.grants.every(({ action, resource }) => {
    // Servers read every row of an index, though not by this name.
    const asked = action === "unrestricted_read" && rights.builtIn ? "read" : action;
    return rights.blanket(asked, resource) === true;
  });
}

/** Whether the writer may make a way to log in as the document's `instance`. */
function mayActAs(guard: Guard, previous: Document | null, { ref, fields }: Document): boolean {
  const { session } = guard;
  const identity = fields.get("instance") as Ref;
  const actions = previous ? (["write"] as const) : (["create", "create_with_id"] as const);
  const isUnconditional = actions.some((action) => guard.blanket(action, ref.database, ref.collection));
  // A function's author, or a predicate, has decided for whom; and a server key can act as anybody by its scope.
  if (guard.rights.builtIn || guard.lender || !isUnconditional) return true;
  // Whoever may write a document may set its password anyway.
  if (guard.blanket("write", identity.database, identity.collection)) return true;
  if (session.caller.identity instanceof Ref && identity.equals(session.caller.identity)) return true;
  const token = ref.collection === NATIVE.tokens ? ref : undefined;
  return session.rolesOf(identity, token).every((role) => covers(guard, role));
}
