import type { Database } from "../../db/database";
import { Document } from "../../db/document";
import { invalidArgument, QueryError, validationFailed } from "../../db/errors";
import { Validation } from "../../db/kinds/validation";
import { moveDatabase } from "../../db/move-database";
import { alreadyExists, isBuiltInCollection, isNamed, isNative, NATIVE, notFound } from "../../db/native";
import {
  deleteDocument,
  type Dialect,
  fieldsAfter,
  newRef,
  withDefaults,
  writeDocument,
} from "../../db/writes";
import { type Fields, isArray, isFields, Ref, Time, type Value } from "../../values/value";
import { jwksUriFault } from "../secrets/jwks-address";
import { forgetAuthor, recordAuthor } from "./authorship";
import { checkEscalation, checkNewNames } from "./escalation";
import type { Guard } from "./guard";
import { writeSecretHolder } from "./issue-secret";
import { forgetOrigin, recordOrigin } from "./origin";
import { revokeLogins, setPasswordOf, withPasswordHashed } from "./passwords";
import type { Supervisor } from "./supervisor";

/** Creating, changing and deleting documents and definitions. Each returns the document without a check of `read`. */
export class WriteAccess {
  constructor(private readonly guard: Guard) {}

  get supervisor(): Supervisor | undefined {
    return this.guard.session.supervisor;
  }

  create(collection: number, params: Fields, dialect: Dialect = "v4"): Document {
    const redefined = dialect === "v4" && this.supervisor?.redefine(this, collection, params);
    if (redefined) return redefined;
    const database = this.begin(new Ref(this.guard.database.id, collection, 0n));
    const ref = newRef(database, collection);
    const fields = fieldsAfter(collection, null, params, false, dialect);
    this.guard.require(
      "create",
      ref,
      () => params,
      () => [this.proposed(ref, fields)],
    );
    // Ids can be foreseen, so this one may have been chosen for an identity that has since expired.
    if (!isNative(collection)) revokeLogins(database, ref);
    const whole = withDefaults(database, collection, params, fields, dialect);
    return this.write(database, ref, null, params, whole, dialect);
  }

  createWithId(ref: Ref, params: Fields, dialect: Dialect = "v4"): Document {
    const { guard } = this;
    const database = this.begin(ref);
    const asHistory = (): Value => [ref, Time.fromMicros(database.transaction.now), "create", params];
    const fields = fieldsAfter(ref.collection, null, params, false, dialect);
    const documents = (): Document[] => [this.proposed(ref, fields)];
    if (dialect === "v10") guard.require("create", ref, () => params, documents);
    if (
      !guard.happensToAllow("create", ref, () => params, documents) ||
      !guard.happensToAllow("history_write", ref, asHistory)
    ) {
      guard.require("create_with_id", ref, (arity) => (arity === 1 ? params : [params, ref]), documents);
    }
    if (database.get(ref)) throw alreadyExists(ref.collection);
    if (isNamed(ref.collection)) throw invalidArgument("The id of a schema document cannot be chosen.");
    revokeLogins(database, ref);
    const whole = withDefaults(database, ref.collection, params, fields, dialect);
    return this.write(database, ref, null, params, whole, dialect);
  }

  /** With `replace`, fields that `params` lacks are removed, and a predicate sees that they are. */
  update(ref: Ref, params: Fields, replace: boolean, dialect: Dialect = "v4"): Document {
    const database = this.begin(ref);
    const previous = existing(database, ref, "update");
    const fields = fieldsAfter(ref.collection, previous, params, replace, dialect);
    this.guard.require(
      "write",
      ref,
      (arity) => (arity === 3 ? [previous.fields, fields, ref] : [previous.fields, fields]),
      () => [previous, this.proposed(ref, fields)],
    );
    const whole = replace ? withDefaults(database, ref.collection, params, fields, dialect) : fields;
    return this.write(database, ref, previous, params, whole, dialect);
  }

  /** Returns the document as it was. */
  delete(ref: Ref): Document {
    return this.permitDelete(ref)();
  }

  /** Checks the right now and deletes later, so that several deletions are all judged before the first is made. */
  permitDelete(ref: Ref): () => Document {
    const database = this.begin(ref);
    existing(database, ref, "delete");
    this.guard.require("delete", ref);
    return () => this.remove(database, ref);
  }

  private remove(database: Database, ref: Ref): Document {
    const document = existing(database, ref, "delete");
    this.supervisor?.notice("delete", ref);
    deleteDocument(database, document);
    if (ref.collection === NATIVE.functions) forgetAuthor(database, ref);
    forgetOrigin(database, document);
    // Not before the end, since a query may go on to delete them itself.
    database.transaction.atEnd(() => {
      if (!database.get(ref)) revokeLogins(database, ref);
    });
    return document;
  }

  /** An id that no document will be given. */
  newId(): bigint {
    return this.guard.database.newDocumentId();
  }

  moveDatabase(source: Ref, destination: Ref): Document {
    const { guard } = this;
    guard.database.transaction.requireWrite();
    // It changes databases other than the caller's own, which only an admin can be trusted with.
    if (guard.rights.builtIn !== "admin")
      throw guard.refusal("write", source, "Only an admin may move a database.");
    if (this.supervisor)
      throw invalidArgument("A push cannot move a database, since a move cannot be repeated.");
    const [from, to] = [guard.reach(source.database), guard.reach(destination.database)];
    if (!from || !to) throw notFound(NATIVE.databases);
    return moveDatabase(from, existing(from, source, "update"), existing(to, destination, "update"));
  }

  private proposed(ref: Ref, fields: Fields): Document {
    return Document.of(ref, this.guard.database.transaction.now, fields);
  }

  private begin(ref: Ref): Database {
    const database = this.guard.ownDatabase(ref);
    database.transaction.requireWrite();
    if (!database.catalog.hasCollection(ref.collection)) throw notFound(NATIVE.collections);
    return database;
  }

  private write(
    database: Database,
    ref: Ref,
    previous: Document | null,
    params: Fields,
    fields: Fields,
    dialect: Dialect,
  ): Document {
    const { guard } = this;
    this.supervisor?.notice(previous ? "update" : "create", ref);
    if (isNative(ref.collection)) {
      checkNewNames(guard, ref, previous, fields);
      const document = this.writeBuiltIn(database, ref, previous, params, fields, dialect);
      checkEscalation(guard, previous, document, dialect);
      if (ref.collection === NATIVE.functions) recordAuthor(guard, previous, document, params);
      recordOrigin(database, previous, document, dialect);
      if (!previous && ref.collection === NATIVE.keys) this.supervisor?.issued(document);
      return document;
    }
    const document = writeDocument(database, ref, previous, fields, dialect);
    guard.session.checkConstraints(guard, document);
    const credentials = fields.get("credentials");
    if (credentials !== undefined) setPasswordOf(guard, ref, credentials);
    return document;
  }

  private writeBuiltIn(
    database: Database,
    ref: Ref,
    previous: Document | null,
    params: Fields,
    fields: Fields,
    dialect: Dialect,
  ): Document {
    const { collection } = ref;
    if (collection === NATIVE.tokens) return writeSecretHolder(this.guard, ref, previous, fields, dialect);
    if (collection === NATIVE.credentials)
      return writeDocument(
        database,
        ref,
        previous,
        withPasswordHashed(this.guard, previous, fields, dialect),
        dialect,
      );
    this.checkReferences(database, params);
    if (collection === NATIVE.accessProviders) this.checkJwksUri(params.get("jwks_uri"));
    if (collection === NATIVE.keys) return writeSecretHolder(this.guard, ref, previous, fields, dialect);
    return writeDocument(database, ref, previous, fields, dialect);
  }

  private checkJwksUri(uri: Value | undefined): void {
    const fault =
      typeof uri === "string" && jwksUriFault(uri, this.guard.session.environment.allowPrivateJwks);
    if (fault) throw validationFailed([{ field: ["jwks_uri"], code: "invalid uri", description: fault }]);
  }

  /** What a definition refers to must exist, and its writer must be able to read it. Its `data` is the user's own. */
  private checkReferences(database: Database, params: Fields): void {
    const validation = new Validation();
    const visit = (value: Value, path: string[]): void => {
      if (isArray(value)) value.forEach((item, index) => visit(item, [...path, String(index)]));
      if (isFields(value)) for (const [key, member] of value) visit(member, [...path, key]);
      if (!(value instanceof Ref) || isBuiltInCollection(value)) return;
      if (!this.guard.allows("read", value))
        validation.fail(path, "invalid reference", "Cannot read reference.");
      else if (!database.get(value)) validation.fail(path, "invalid reference", "Reference was not found.");
    };
    for (const [key, value] of params) if (key !== "data") visit(value, [key]);
    validation.throwIfFailed();
  }
}

function existing(database: Database, ref: Ref, verb: "update" | "delete"): Document {
  if (isBuiltInCollection(ref)) {
    throw new QueryError("invalid argument", (words) => `Cannot ${verb} a schema meta ${words.collection}.`);
  }
  const document = database.get(ref);
  if (!document) throw notFound(ref.collection);
  return document;
}
