import type { Database } from "../../db/database";
import type { Document } from "../../db/document";
import { BUILT_IN_INDEXES } from "../../db/indexes/definition";
import { findByTerm, indexesWithTerm, isEmptyIndex } from "../../db/indexes/lookup";
import { type Path, Validation } from "../../db/kinds/validation";
import { NATIVE } from "../../db/native";
import { deleteDocument, type Dialect, newRef, writeDocument } from "../../db/writes";
import { type Fields, isFields, NO_FIELDS, type Ref, type Value } from "../../values/value";
import type { Guard } from "./guard";

export const BCRYPT_HASH = /^\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z\d]{53}$/;

/** No password fits it. Checking against it makes a login for nobody take as long as one for somebody. */
const NOBODY_S_HASH = `$2b$10$${".".repeat(53)}`;

const LOGIN_INDEXES = [BUILT_IN_INDEXES.tokensByInstance, BUILT_IN_INDEXES.credentialsByInstance];

/** Whether any document has a token or a password. */
export function hasLogins(database: Database): boolean {
  return LOGIN_INDEXES.some((index) => !isEmptyIndex(database, index));
}

export function credentialsOf(database: Database, identity: Ref): Document | undefined {
  return findByTerm(database, BUILT_IN_INDEXES.credentialsByInstance, identity)[0];
}

/** Only in the caller's own database, and only for a document that exists. */
export function passwordFits(
  { database, session }: Guard,
  identity: Ref | undefined,
  password: string,
): boolean {
  const exists = identity?.database === database.id && database.get(identity);
  const hash = (exists ? credentialsOf(database, identity)?.fields.get("hashed_password") : undefined) as
    string | undefined;
  return session.errands.check(password, hash ?? NOBODY_S_HASH) && hash !== undefined;
}

/** The hash that `password` or, from a server key, `hashed_password` asks for; undefined if neither does. */
function newHash(guard: Guard, given: Fields, current: Value | undefined, path: Path): string | undefined {
  const validation = new Validation();
  validation.types(
    given,
    { password: "String", hashed_password: "String", current_password: "String" },
    path,
  );
  validation.throwIfFailed();
  const [password, imported] = [given.get("password"), given.get("hashed_password")] as (
    string | undefined
  )[];
  if (password !== undefined) return guard.session.errands.hash(password);
  if (imported === undefined || imported === current) return undefined;
  const field = [...path, "hashed_password"];
  if (guard.rights.builtIn !== "server")
    validation.fail(
      field,
      "invalid field",
      "Only a server key, or an admin key scoped to `server`, may import a password's hash.",
    );
  else if (!BCRYPT_HASH.test(imported))
    validation.fail(field, "invalid password", "A bcrypt hash is expected.");
  validation.throwIfFailed();
  return imported;
}

/** The `credentials` in a document's parameters. The right to write the document is enough to reset its password. */
export function setPasswordOf(guard: Guard, identity: Ref, given: Value): void {
  const { database } = guard;
  const validation = new Validation();
  validation.object(given, ["credentials"], "Map");
  validation.throwIfFailed();
  const previous = credentialsOf(database, identity) ?? null;
  const hash = newHash(guard, isFields(given) ? given : NO_FIELDS, previous?.fields.get("hashed_password"), [
    "credentials",
  ]);
  if (hash === undefined) return;
  const fields = new Map(previous?.fields).set("instance", identity).set("hashed_password", hash);
  writeDocument(database, previous?.ref ?? newRef(database, NATIVE.credentials), previous, fields);
}

/** The fields of a credentials document that is written directly. In FQL v4, all but a server key need the old password. */
export function withPasswordHashed(
  guard: Guard,
  previous: Document | null,
  given: Fields,
  dialect: Dialect,
): Fields {
  const current = previous?.fields.get("hashed_password");
  const hash = newHash(guard, given, current, []);
  if (
    hash !== undefined &&
    typeof current === "string" &&
    dialect === "v4" &&
    guard.rights.builtIn !== "server"
  ) {
    const old = given.get("current_password");
    if (typeof old !== "string" || !guard.session.errands.check(old, current)) {
      const validation = new Validation();
      validation.fail(["current_password"], "invalid password", "Invalid password at `current_password`.");
      validation.throwIfFailed();
    }
  }
  const kept = hash ?? current;
  return kept === undefined ? given : new Map(given).set("hashed_password", kept);
}

/** Fauna left these behind a deleted document, so that whoever reused its id let the old owner back in. */
export function revokeLogins(database: Database, identity: Ref): void {
  for (const index of indexesWithTerm(database, LOGIN_INDEXES, identity)) {
    for (const document of findByTerm(database, index, identity)) deleteDocument(database, document);
  }
}
