import { BUILT_IN_INDEXES, type Index } from "../../../db/indexes/definition";
import { NATIVE } from "../../../db/native";
import { fields, Ref, type Time } from "../../../values/value";
import { type Context, READ } from "../context";
import { Doc } from "../documents/doc";
import { requireWritable } from "../documents/writes";
import { IndexSet } from "../sets/index-set";
import { firstOf } from "../sets/set";
import { NO_ID } from "./names";

/** Finding an identity's tokens and credential, and using its password. */

function byDocument(context: Context, collection: number, { id: index }: Index, { ref }: Doc): IndexSet {
  context.require(READ, "`byDocument`");
  return new IndexSet(context, { collection, index, terms: [ref] });
}

export function tokensOf(context: Context, identity: Doc): IndexSet {
  return byDocument(context, NATIVE.tokens, BUILT_IN_INDEXES.tokensByInstance, identity);
}

/** A caller who may not read it learns neither its id nor whether there is one. */
export function credentialOf(context: Context, identity: Doc): Doc {
  const { credentialsByInstance } = BUILT_IN_INDEXES;
  const found = firstOf(context, byDocument(context, NATIVE.credentials, credentialsByInstance, identity));
  return found instanceof Doc ? found : new Doc(new Ref(context.gate.databaseId, NATIVE.credentials, NO_ID));
}

function identityOf(context: Context, credential: Doc, method: string): Ref {
  const stored = credential.load(context, `\`${method}\``);
  if (typeof stored === "string") throw credential.failure(context, stored);
  return stored.fields.get("instance") as Ref;
}

export function verify(context: Context, credential: Doc, password: string): boolean {
  return context.gate.logins.identify(identityOf(context, credential, "verify"), password);
}

export function login(context: Context, credential: Doc, password: string, ttl?: Time): Doc {
  if (!context.gate.logins.identify(identityOf(context, credential, "login"), password))
    throw context.failure("invalid_secret", "Provided secret did not match.");
  requireWritable(context, "login");
  const token = context.gate.logins.login(
    identityOf(context, credential, "login"),
    fields({ password, ttl }),
  );
  return new Doc(token.ref, undefined, { pinned: token });
}
