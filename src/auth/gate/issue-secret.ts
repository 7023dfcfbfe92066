import type { Database } from "../../db/database";
import { Document } from "../../db/document";
import { Validation } from "../../db/kinds/validation";
import { NATIVE } from "../../db/native";
import { writeDocument } from "../../db/writes";
import type { Fields, Ref } from "../../values/value";
import { hashSecret, newSecret } from "../secrets/secret";

/** Writes a key or a token. A new one comes back with its secret, which is stored nowhere and never shown again. */
export function writeSecretHolder(
  database: Database,
  ref: Ref,
  previous: Document | null,
  given: Fields,
): Document {
  const fields = new Map(given);
  if (previous)
    return writeDocument(
      database,
      ref,
      previous,
      fields.set("hashed_secret", previous.fields.get("hashed_secret") ?? null),
    );

  const validation = new Validation();
  for (const key of ["secret", "hashed_secret"].filter((each) => given.has(each))) {
    validation.fail([key], "invalid secret", "A secret cannot be chosen: the server makes it.");
  }
  validation.throwIfFailed();
  const secret = newSecret(database, ref);
  const stored = writeDocument(database, ref, null, fields.set("hashed_secret", hashSecret(secret)));
  const shown = new Map(stored.fields);
  shown.delete("hashed_secret");
  shown.set("secret", secret);
  // Fauna showed the hash of a new key, and not that of a new token.
  if (ref.collection === NATIVE.keys) shown.set("hashed_secret", hashSecret(secret));
  return Document.of(ref, stored.ts, shown);
}
