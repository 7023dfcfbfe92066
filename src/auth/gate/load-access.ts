import type { Document } from "../../db/document";
import { permissionDenied, validationFailed } from "../../db/errors";
import { isNative, NATIVE } from "../../db/native";
import { validFields, writeDocument } from "../../db/writes";
import { sameValue } from "../../values/order";
import { type Fields, NO_FIELDS, Ref, Time } from "../../values/value";
import type { Guard } from "./guard";
import { BCRYPT_HASH, credentialsOf, hasLogins, revokeLogins } from "./passwords";

/** Only the first two write anything. */
export type Restored = "created" | "replaced" | "unchanged" | "expired" | "differs" | "no identity";

export interface RestoreOptions {
  /** Whether it overwrites a stored document that differs. */
  readonly replace: boolean;
  /** A new constraint spares the documents that exist, so a database may hold some that it would now refuse. */
  readonly skipConstraints: boolean;
}

/** Bringing back documents and credentials as they were stored elsewhere. Only admins may. */
export class LoadAccess {
  /** Asked once: credentials that are restored later belong to documents that exist. */
  private mayHaveOldLogins: boolean | undefined;

  /** @throws QueryError unless the caller is an admin */
  constructor(private readonly guard: Guard) {
    if (guard.rights.builtIn !== "admin") throw permissionDenied();
  }

  /** By its name, or else by its alias. */
  collectionNamed(name: string): number | undefined {
    const { catalog } = this.guard.database;
    const definition =
      catalog.named(NATIVE.collections, name) ?? catalog.identified(NATIVE.collections, name);
    return definition && Number(definition.ref.id);
  }

  /** If `work` throws, what it has written is undone and the request may go on. */
  allOrNothing<T>(work: () => T): T {
    return this.guard.database.allOrNothing(work);
  }

  /** Stores exactly `fields`, with no default filled in. Types hold as for any write. */
  restore(ref: Ref, fields: Fields, { replace, skipConstraints }: RestoreOptions): Restored {
    const database = this.guard.ownDatabase(ref);
    const isCredential = ref.collection === NATIVE.credentials;
    if (isNative(ref.collection) && !isCredential) throw permissionDenied();
    database.transaction.requireWrite();
    database.forgetDocuments();
    const ttl = fields.get("ttl");
    if (ttl instanceof Time && ttl.epochMicros <= database.transaction.now) return "expired";
    const identity = isCredential ? checkedIdentity(fields) : undefined;
    if (identity && !database.get(identity)) return "no identity";
    // A document has one password, whatever the id of its credentials.
    const previous = (identity && credentialsOf(database, identity)) ?? database.get(ref);
    if (previous && isSame(previous, fields)) return "unchanged";
    if (previous && !replace) return "differs";
    if (!previous && !isCredential && (this.mayHaveOldLogins ??= hasLogins(database)))
      revokeLogins(database, ref);
    database.reserveDocumentId(ref.id);
    if (skipConstraints && !isCredential) {
      database.put(ref, validFields(database, ref, previous, fields, "v10"), false);
    } else {
      this.guard.session.checkConstraints(
        this.guard,
        writeDocument(database, previous?.ref ?? ref, previous, fields, "v10"),
      );
    }
    return previous ? "replaced" : "created";
  }
}

/** Whose credentials they are. If that is no ref, writing them says so. */
function checkedIdentity(fields: Fields): Ref | undefined {
  const [identity, hash] = [fields.get("instance"), fields.get("hashed_password")];
  if (typeof hash === "string" && !BCRYPT_HASH.test(hash)) {
    throw validationFailed([
      { field: ["hashed_password"], code: "invalid password", description: "A bcrypt hash is expected." },
    ]);
  }
  return identity instanceof Ref ? identity : undefined;
}

/** Most formats cannot tell an empty `data` from none. */
function isSame(stored: Document, fields: Fields): boolean {
  const withData = (given: Fields): Fields =>
    given.has("data") ? given : new Map(given).set("data", NO_FIELDS);
  return sameValue(withData(stored.fields), withData(fields));
}
