import { isUtf8 } from "node:buffer";
import type { Database } from "../db/database";
import type { Document } from "../db/document";
import { builtInRoleOf } from "../db/kinds/roles";
import { NATIVE, ROOT_DATABASE } from "../db/native";
import type { Transaction } from "../db/transaction";
import type { Ref, Value } from "../values/value";
import type { Errands } from "./errands";
import { Explanation } from "./explanation";
import type { Gate } from "./gate";
import { isJwt, JwtVerifier } from "./secrets/jwt";
import { resolveScope, type Scope } from "./secrets/scope";
import { findBySecret, hashSecret, sameHash } from "./secrets/secret";
import { type Caller, type Environment, Session } from "./session";

/** The messages are those of Fauna's GraphQL API, which clients compare whole. */
export class AuthenticationError extends Error {}

/** The secret in an `Authorization` header. */
export function secretOf(header: string | undefined): string {
  if (header === undefined) throw new AuthenticationError("Missing authorization header.");
  const [, scheme, credentials] = /^(bearer|basic) +(\S.*)$/i.exec(header) ?? [];
  if (scheme?.toLowerCase() === "bearer" && credentials) {
    // Headers arrive as Latin-1. Names in a scope may go beyond ASCII, and most clients send those as UTF-8.
    const bytes = /[^ -~]/.test(credentials) && Buffer.from(credentials, "latin1");
    return bytes && isUtf8(bytes) ? bytes.toString() : credentials;
  }
  if (credentials && /^[\w+/-]+={0,2}$/.test(credentials)) {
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
  /** It is honoured only for an admin's secret, whatever its scope. */
  readonly wantsExplanation: boolean;
}

/** Nothing is remembered between requests but providers' public keys, so a revoked secret fails on the next one. */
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
    const gate = isJwt(visit.secret) ? this.byJwt(visit) : this.bySecret(visit);
    if (!gate) throw new AuthenticationError("Invalid database secret.");
    return gate;
  }

  private bySecret(visit: Visit): Gate | undefined {
    const { transaction } = visit;
    const [secret = "", ...scope] = visit.secret.split(":");
    if (sameHash(hashSecret(secret), this.rootHash)) {
      return this.byKey(visit, transaction.database(ROOT_DATABASE), "admin", scope, undefined);
    }
    const document = findBySecret(transaction, secret);
    if (!document) return undefined;
    const { ref, fields } = document;
    if (ref.collection === NATIVE.tokens) return this.byToken(visit, document);
    const child = fields.get("database") as Ref | undefined;
    const database = transaction.database(child ? Number(child.id) : ref.database);
    const isStillChild = !child || database?.row.parent === ref.database;
    return isStillChild ? this.byKey(visit, database, fields.get("role") ?? null, scope, ref) : undefined;
  }

  /** @param key undefined for the root secret */
  private byKey(
    visit: Visit,
    home: Database | undefined,
    role: Value,
    scopeParts: readonly string[],
    key: Ref | undefined,
  ): Gate | undefined {
    const builtIn = builtInRoleOf(role);
    const isScoped = scopeParts.length > 0;
    const scope: Scope | { database: Database; role: Value } | undefined =
      home && (isScoped ? resolveScope(scopeParts, home, builtIn) : { database: home, role });
    if (!scope) return undefined;
    const { database } = scope;
    const identity = "identity" in scope ? scope.identity : undefined;
    const explanation = visit.wantsExplanation && builtIn === "admin" ? new Explanation(database) : undefined;
    const caller = {
      identity,
      token: key?.database === database.id ? key : undefined,
      isRoot: !key && !isScoped,
    };
    const session = new Session(database, caller, this.environment, visit.errands, explanation);
    const rights =
      "identity" in scope ? session.rightsOfIdentity(scope.identity) : session.rightsOfRole(scope.role);
    explanation?.caller(identity, rights.roles);
    return session.gate(rights);
  }

  /** A token lasts only as long as its identity. As in Fauna, a scope after it is ignored. */
  private byToken(visit: Visit, { ref, fields }: Document): Gate | undefined {
    const identity = fields.get("instance") as Ref;
    const session = this.session(visit, ref.database, { identity, token: ref });
    return session.database.get(identity) ? session.gate(session.rightsOfIdentity(identity)) : undefined;
  }

  private byJwt(visit: Visit): Gate | undefined {
    const jwt = this.jwts.verify(visit.transaction, visit.errands, visit.secret);
    if (!jwt) return undefined;
    const { provider, subject, claims } = jwt;
    const session = this.session(visit, provider.ref.database, { identity: subject, token: claims });
    const rights = session.rightsOfClaims(provider.fields.get("roles"), claims);
    return rights.roles.length > 0 ? session.gate(rights) : undefined;
  }

  private session({ transaction, errands }: Visit, database: number, caller: Caller): Session {
    return new Session(transaction.database(database) as Database, caller, this.environment, errands);
  }
}
