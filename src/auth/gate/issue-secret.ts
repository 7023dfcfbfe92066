import { Document } from "../../db/document";
import { validationFailed } from "../../db/errors";
import { NATIVE } from "../../db/native";
import { type Dialect, writeDocument } from "../../db/writes";
import type { Fields, Ref, Value } from "../../values/value";
import { findBySecret, hashSecret, keyIdIn, newSecret } from "../secrets/secret";
import type { Guard } from "./guard";

/** Writes a key or a token. A new one comes back with its secret, which is stored nowhere and never shown again. */
export function writeSecretHolder(
  guard: Guard,
  ref: Ref,
  previous: Document | null,
  given: Fields,
  dialect: Dialect = "v4",
): Document {
  const { database } = guard;
  const fields = new Map(given);
  const chosen = given.get("secret");
  if (previous && chosen === undefined) {
    const hash = previous.fields.get("hashed_secret");
    if (hash === undefined) fields.delete("hashed_secret");
    else fields.set("hashed_secret", hash);
    return writeDocument(database, ref, previous, fields, dialect);
  }
  if (!previous && given.has("hashed_secret"))
    throw invalidSecret("hashed_secret", "The hash of a secret cannot be chosen.");
  const secret = chosen === undefined ? newSecret(database, ref) : restored(guard, ref, chosen);
  const stored = writeDocument(
    database,
    ref,
    previous,
    fields.set("hashed_secret", hashSecret(secret)),
    dialect,
  );
  const shown = new Map(stored.fields);
  shown.delete("hashed_secret");
  shown.set("secret", secret);
  // Fauna showed the hash of a new key, and not that of a new token.
  if (ref.collection === NATIVE.keys) shown.set("hashed_secret", hashSecret(secret));
  return Document.of(ref, stored.ts, shown);
}

/** A key can be given the secret that it had elsewhere, so that apps which were shipped with it keep working. */
function restored({ database, rights }: Guard, ref: Ref, secret: Value): string {
  if (ref.collection !== NATIVE.keys || rights.builtIn !== "admin")
    throw invalidSecret("secret", "Only an admin may choose a secret, and only for a key.");
  if (typeof secret !== "string" || keyIdIn(secret) !== ref.id)
    throw invalidSecret("secret", "The secret is not that of a key with this id.");
  if (findBySecret(database.transaction, secret)?.ref.equals(ref) === false)
    throw invalidSecret("secret", "Another key has this secret.");
  return secret;
}

function invalidSecret(field: string, description: string): Error {
  return validationFailed([{ field: [field], code: "invalid secret", description }]);
}
