import { isUtf8 } from "node:buffer";
import type { Database } from "../db/database";
import type { Document } from "../db/document";
import { NATIVE, ROOT_DATABASE } from "../db/native";
import type { Transaction } from "../db/transaction";
import type { Ref } from "../values/value";
import type { Errands } from "./errands";
import { Explanation } from "./explanation";
import type { Gate } from "./gate";
import type { Rights } from "./roles/rights";
import { isJwt, JwtVerifier } from "./secrets/jwt";
import { type Rejection, UNKNOWN_SECRET } from "./secrets/rejection";
import { resolveScope } from "./secrets/scope";
import { findBySecret, hashSecret, sameHash } from "./secrets/secret";
import { type Caller, type Environment, Session } from "./session";

/** The messages are those of Fauna's GraphQL API, which clients compare whole. */
export class AuthenticationError extends Error {
  constructor(
    message: string,
    readonly explanation?: Explanation,
  ) {
    super(message);
  }
}

const INVALID_SECRET = "Invalid database secret.";

/** The secret in an `Authorization` header. */
export function secretOf(header: string | undefined): string {
  if (header === undefined) throw new AuthenticationError("Missing authorization header.");
  const [, scheme, credentials] = /^(bearer|basic) +(\S.*)$/i.exec(header) ?? [];
  if (scheme?.toLowerCase() === "bearer" && credentials) {
    // Headers arrive as Latin-1. Names in a scope may go beyond ASCII, and most clients send those as UTF-8.
    const bytes = /[^ -~]/.test(credentials) && Buffer.from(credentials, "latin1");
    return bytes && isUtf8(bytes) ? bytes.toString() : credentials;
  }
  // Fauna's Go driver put the colon after the Base64.
  if (credentials && /^[\w+/-]+={0,2}:?$/.test(credentials)) {
    // The secret is the user name, and may hold colons of its own.
    return Buffer.from(credentials, "base64").toString().replace(/:$/, "");
  }
  throw new AuthenticationError("Invalid authorization header.");
}

/** One request's claim to be let in. */
export interface Visit {
  readonly transaction: Transaction;
  readonly errands: Errands;
  readonly secret: string;
  /** Asks for an explanation: `true` if the secret is an admin's, whatever its scope, or else an admin's secret. */
  readonly explain?: string | undefined;
}

/** What a secret proves: who calls, in which database, and how to find their rights. */
interface Claim {
  readonly database: Database;
  readonly caller: Caller;
  readonly isAdmin?: boolean;
  /** Undefined if it is not let in after all. */
  readonly rightsIn: (session: Session) => Rights | undefined;
}

/** Nothing is remembered between snapshots but providers' public keys, so a revoked secret fails on the next one. */
export class Authenticator {
  private readonly rootHash: string;
  private readonly jwts = new JwtVerifier();

  constructor(
    rootSecret: string,
    private readonly environment: Environment,
  ) {
    this.rootHash = hashSecret(rootSecret);
  }

  authenticate(visit: Visit): Gate {
    const { transaction, errands, secret } = visit;
    const claim = isJwt(secret) ? this.byJwt(visit, secret) : this.bySecret(visit, secret);
    const asker = this.askingAdmin(visit);
    const explanation = asker && new Explanation(asker);
    const isInReach = !claim.database || (asker && claim.database.isWithin(asker.id));
    if ("reason" in claim) {
      explanation?.reject((isInReach ? claim : UNKNOWN_SECRET).reason);
      throw new AuthenticationError(INVALID_SECRET, explanation);
    }
    const { database, caller } = claim;
    // Finding a key reads its parent database, which fixed the time before this one was open.
    transaction.resetTime();
    const session = new Session(
      database,
      caller,
      this.environment,
      errands,
      isInReach ? explanation : undefined,
    );
    const rights = claim.rightsIn(session);
    session.explanation?.caller(caller.identity, rights?.roles ?? []);
    if (!rights) {
      explanation?.reject(isInReach ? "The access provider gives this JWT no role." : UNKNOWN_SECRET.reason);
      throw new AuthenticationError(INVALID_SECRET, explanation);
    }
    transaction.isTrusted = rights.builtIn !== undefined && rights.builtIn !== "client";
    return session.gate(rights);
  }

  /** The database of the admin who asks for an explanation. It covers the callers in that one and below. */
  private askingAdmin(visit: Visit): Database | undefined {
    const { explain, secret } = visit;
    if (explain === undefined) return undefined;
    const claim = this.bySecret(visit, explain === "true" ? (secret.split(":", 1)[0] ?? "") : explain);
    return "isAdmin" in claim && claim.isAdmin ? claim.database : undefined;
  }

  private bySecret({ transaction }: Visit, scopedSecret: string): Claim | Rejection {
    const [secret = "", ...scope] = scopedSecret.split(":");
    if (sameHash(hashSecret(secret), this.rootHash))
      return byKey(transaction.database(ROOT_DATABASE) as Database, undefined, scope);
    const document = findBySecret(transaction, secret);
    if (!document) return UNKNOWN_SECRET;
    const database = transaction.database(document.ref.database) as Database;
    if (document.ref.collection === NATIVE.tokens) return byToken(database, document);
    const child = document.fields.get("database") as Ref | undefined;
    if (!child) return byKey(database, document, scope);
    const home = transaction.database(Number(child.id));
    return home?.row.parent === database.id
      ? byKey(home, document, scope)
      : { database, reason: "The key's database has been deleted." };
  }

  private byJwt({ transaction, errands }: Visit, token: string): Claim | Rejection {
    const jwt = this.jwts.verify(transaction, errands, token);
    if ("reason" in jwt) return jwt;
    const { database, provider, subject, claims } = jwt;
    const rightsIn = (session: Session): Rights | undefined => {
      const rights = session.rightsOfClaims(provider.fields.get("roles"), claims);
      return rights.roles.length > 0 ? rights : undefined;
    };
    return { database, caller: { identity: subject, token: claims }, rightsIn };
  }
}

/** @param key undefined for the root secret */
function byKey(home: Database, key: Document | undefined, scopeParts: readonly string[]): Claim | Rejection {
  const scope = resolveScope(scopeParts, home, key ? (key.fields.get("role") ?? null) : "admin");
  if ("reason" in scope) return scope;
  const { database } = scope;
  const token = key?.ref.database === database.id ? key.ref : undefined;
  if ("identity" in scope) {
    const { identity } = scope;
    return {
      database,
      caller: { identity, token, credential: key },
      rightsIn: (session) => session.rightsOfIdentity(identity),
    };
  }
  return {
    database,
    caller: { token, credential: key, isRoot: !key && scopeParts.length === 0 },
    isAdmin: scope.role === "admin",
    rightsIn: (session) => session.rightsOfRole(scope.role),
  };
}

/** A token lasts only as long as its identity. As in Fauna, a scope after it is ignored. */
function byToken(database: Database, credential: Document): Claim | Rejection {
  const { ref, fields } = credential;
  const identity = fields.get("instance") as Ref;
  if (!database.get(identity))
    return { database, reason: "The token's identity has been deleted, or has expired." };
  return {
    database,
    caller: { identity, token: ref, credential },
    rightsIn: (session) => session.rightsOfIdentity(identity),
  };
}
