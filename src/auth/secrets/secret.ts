import { hash, randomBytes, timingSafeEqual } from "node:crypto";
import type { Database } from "../../db/database";
import type { Document } from "../../db/document";
import { BUILT_IN_INDEXES } from "../../db/indexes/definition";
import { findInAllDatabases } from "../../db/indexes/lookup";
import { NATIVE } from "../../db/native";
import { selectDatabaseByGlobalId } from "../../db/tables/databases";
import type { Transaction } from "../../db/transaction";
import { Ref } from "../../values/value";

/**
 * The secrets of keys and tokens, in Fauna's form: two bytes of type, the document's id, for a token its database's
 * global id, and twenty random bytes. Nobody can guess that many, so a fast hash is enough to store them.
 */
const KEY_TYPE = 0x7e70;
const TOKEN_TYPE = 0x7e71;
const RANDOM_BYTES = 20;
const KEY_BYTES = 2 + 8 + RANDOM_BYTES;
const TOKEN_BYTES = KEY_BYTES + 8;

export function newSecret(database: Database, ref: Ref): string {
  const isKey = ref.collection === NATIVE.keys;
  const bytes = randomBytes(isKey ? KEY_BYTES : TOKEN_BYTES);
  bytes.writeUInt16BE(isKey ? KEY_TYPE : TOKEN_TYPE);
  bytes.writeBigInt64BE(ref.id, 2);
  if (!isKey) bytes.writeBigInt64BE(database.row.globalId, 10);
  return bytes.toString("base64url");
}

export function hashSecret(secret: string): string {
  return `$sha256$${hash("sha256", secret, "base64url")}`;
}

/** In a time that does not depend on how much of them agrees. */
export function sameHash(a: string, b: string): boolean {
  return a.length === b.length && timingSafeEqual(Buffer.from(a), Buffer.from(b));
}

/** The key or token that a secret belongs to, unless that has been deleted or has expired. */
export function findBySecret(transaction: Transaction, secret: string): Document | undefined {
  const hashed = hashSecret(secret);
  return candidates(transaction, secret).find(({ fields }) =>
    sameHash((fields.get("hashed_secret") as string | undefined) ?? "", hashed),
  );
}

/** Undefined if it is not in the form of a key's secret. */
export function keyIdIn(secret: string): bigint | undefined {
  const bytes = Buffer.from(secret, "base64url");
  const isKey = bytes.length === KEY_BYTES && bytes.readUInt16BE() === KEY_TYPE;
  return isKey && bytes.toString("base64url") === secret ? bytes.readBigInt64BE(2) : undefined;
}

function candidates(transaction: Transaction, secret: string): Document[] {
  const keyId = keyIdIn(secret);
  if (keyId !== undefined) return findInAllDatabases(transaction, BUILT_IN_INDEXES.keysById, String(keyId));
  const bytes = Buffer.from(secret, "base64url");
  if (bytes.length !== TOKEN_BYTES || bytes.readUInt16BE() !== TOKEN_TYPE) return [];
  const globalId = bytes.readBigInt64BE(10);
  const id = transaction.common(`global ${globalId}`, () =>
    selectDatabaseByGlobalId(transaction.sql, globalId),
  );
  const token =
    id !== undefined && transaction.database(id)?.get(new Ref(id, NATIVE.tokens, bytes.readBigInt64BE(2)));
  return token ? [token] : [];
}
