import type { Document } from "../../db/document";
import { QueryError } from "../../db/errors";
import { BUILT_IN_INDEXES } from "../../db/indexes/definition";
import { findByTerm } from "../../db/indexes/lookup";
import { Validation } from "../../db/kinds/validation";
import { NATIVE } from "../../db/native";
import { deleteDocument, fieldsAfter, newRef } from "../../db/writes";
import { type Fields, Ref } from "../../values/value";
import { findBySecret } from "../secrets/secret";
import type { Guard } from "./guard";
import { writeSecretHolder } from "./issue-secret";
import { passwordFits } from "./passwords";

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
      database,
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

  /** The key or token behind a secret, if the caller may read it. */
  holderOf(secret: string): Document | undefined {
    const { guard } = this;
    const holder = findBySecret(guard.database.transaction, secret);
    return holder && guard.reach(holder.ref.database) && guard.allows("read", holder.ref)
      ? holder
      : undefined;
  }
}
