import { hash, timingSafeEqual } from "node:crypto";
import { ROOT_DATABASE } from "../db/native";
import type { Transaction } from "../db/transaction";
import { Gate } from "./gate";
import { BUILT_IN_ROLES } from "./rights";

/** The messages are those of Fauna's GraphQL API, which clients compare whole. */
export class AuthenticationError extends Error {}

/** The secret in an `Authorization` header. */
export function secretOf(header: string | undefined): string {
  if (header === undefined) throw new AuthenticationError("Missing authorization header.");
  const [, scheme, credentials] = /^(bearer|basic) +(\S.*)$/i.exec(header) ?? [];
  if (scheme?.toLowerCase() === "bearer" && credentials) return credentials;
  if (credentials && /^[\w+/-]+={0,2}$/.test(credentials)) {
    // The secret is the user name, and may hold colons of its own.
    return Buffer.from(credentials, "base64").toString().replace(/:$/, "");
  }
  throw new AuthenticationError("Invalid authorization header.");
}

export class Authenticator {
  private readonly rootDigest: Buffer;

  constructor(rootSecret: string) {
    this.rootDigest = digest(rootSecret);
  }

  authenticate(transaction: Transaction, secret: string): Gate {
    const database = timingSafeEqual(digest(secret), this.rootDigest) && transaction.database(ROOT_DATABASE);
    if (!database) throw new AuthenticationError("Invalid database secret.");
    return new Gate(database, BUILT_IN_ROLES.admin);
  }
}

function digest(secret: string): Buffer {
  return hash("sha256", secret, "buffer");
}
