import type { Document } from "../../db/document";
import { permissionDenied, QueryError } from "../../db/errors";
import { BUILT_IN_INDEXES } from "../../db/indexes/definition";
import { findByTerm } from "../../db/indexes/lookup";
import { Validation } from "../../db/kinds/validation";
import { NATIVE } from "../../db/native";
import { deleteDocument, fieldsAfter, newRef } from "../../db/writes";
import { type Fields, fields, Ref } from "../../values/value";
import { isJwt, JwtVerifier } from "../secrets/jwt";
import { findBySecret } from "../secrets/secret";
import type { Guard } from "./guard";
import { writeSecretHolder } from "./issue-secret";
import { credentialsOf, passwordFits } from "./passwords";

/** Logging in and out. None of it needs a privilege: the password, or the token itself, is the proof. */
export class LoginAccess {
  constructor(private readonly guard: Guard) {}

  identify(identity: Ref | undefined, password: string): boolean {
    return passwordFits(this.guard, identity, password);
  }

  /** `params` holds the password, and the `ttl` and `data` of the new token. */
  login(identity: Ref | undefined, params: Fields): Document {
    const { database } = this.guard;
    const password = params.get("password") ?? null;
    const validation = new Validation();
    if (password !== null) validation.types(params, { password: "String" });
    validation.throwIfFailed();
    if (typeof password !== "string" || !this.identify(identity, password) || !identity) {
      throw new QueryError(
        "authentication failed",
        (words) => `The ${words.document} was not found or provided password was incorrect.`,
      );
    }
    const token = new Map([...params].filter(([key]) => key === "ttl" || key === "data")).set(
      "instance",
      identity,
    );
    return writeSecretHolder(
      this.guard,
      newRef(database, NATIVE.tokens),
      null,
      fieldsAfter(NATIVE.tokens, null, token, false),
    );
  }

  /** Returns whether there was a token to end or, for `everywhere`, an identity. */
  logout(everywhere: boolean): boolean {
    const { database, session } = this.guard;
    const { identity, token } = session.caller;
    const subject = everywhere ? identity : token;
    if (!(subject instanceof Ref) || subject.collection === NATIVE.keys) return false;
    const tokens = everywhere
      ? findByTerm(database, BUILT_IN_INDEXES.tokensByInstance, subject)
      : [database.get(subject)];
    for (const each of tokens) if (each) deleteDocument(database, each);
    return true;
  }

  /** What `self` stands for in a collection: the caller's token, its credentials or its identity. */
  self(collection: Ref): Ref | undefined {
    const { database, session } = this.guard;
    const { identity, token } = session.caller;
    if (!(identity instanceof Ref) || collection.database !== database.id) return undefined;
    const id = Number(collection.id);
    if (id === identity.collection) return identity;
    if (!(token instanceof Ref) || token.collection !== NATIVE.tokens) return undefined;
    if (id === NATIVE.tokens) return token;
    return id === NATIVE.credentials ? credentialsOf(database, identity)?.ref : undefined;
  }

  /** The key or token behind a secret, if the caller may read it. Of a JWT, it tells only the database. */
  holderOf(secret: string): Document | Fields | undefined {
    if (isJwt(secret)) return this.audienceOf(secret);
    const { guard } = this;
    const holder = findBySecret(guard.database.transaction, secret);
    return holder && guard.reach(holder.ref.database) && guard.allows("read", holder.ref)
      ? holder
      : undefined;
  }

  private audienceOf(jwt: string): Fields | undefined {
    const { guard } = this;
    const { transaction } = guard.database;
    const verified = new JwtVerifier().verify(transaction, guard.session.errands, jwt);
    if ("reason" in verified) return undefined;
    const { id, row } = verified.database;
    const database =
      row.parent !== null && guard.reach(row.parent) && new Ref(row.parent, NATIVE.databases, BigInt(id));
    if (!database || !guard.allows("read", database)) throw permissionDenied();
    return fields({ database });
  }
}
