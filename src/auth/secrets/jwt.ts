import { createPublicKey, type JsonWebKey, type KeyObject } from "node:crypto";
import jsonwebtoken from "jsonwebtoken";
import { LRUCache } from "lru-cache";
import type { Database } from "../../db/database";
import type { Document } from "../../db/document";
import { BUILT_IN_INDEXES, oneOrMore } from "../../db/indexes/definition";
import { findInAllDatabases } from "../../db/indexes/lookup";
import { AUDIENCE_PREFIX } from "../../db/kinds/access-providers";
import type { Transaction } from "../../db/transaction";
import { JsonError, parseJson } from "../../values/json";
import { type Fields, isFields } from "../../values/value";
import type { Errands } from "../errands";
import { type Rejection, UNKNOWN_SECRET } from "./rejection";

const ALGORITHMS: jsonwebtoken.Algorithm[] = ["RS256", "RS384", "RS512"];
const MIN_KEY_BITS = 2048;

/** The clock of an identity provider may run a little ahead of ours. */
const ISSUED_AT_LEEWAY_SECONDS = 60;

const NO_KEY =
  `The provider's key set has no RSA key of ${MIN_KEY_BITS} bits or more with the JWT's kid, ` +
  "or could not be fetched. The server's log tells of failed fetches.";

export interface VerifiedJwt {
  readonly database: Database;
  readonly provider: Document;
  readonly subject: string;
  readonly claims: Fields;
}

export function isJwt(secret: string): boolean {
  return secret.startsWith("ey") && secret.includes(".");
}

export class JwtVerifier {
  private readonly keys = new LRUCache<string, { key: KeyObject; until: number }>({ max: 1000 });

  /** It is rejected, too, while its signing key is still an errand. */
  verify(transaction: Transaction, errands: Errands, token: string): VerifiedJwt | Rejection {
    const [header, claims] = token.split(".", 2).map(decodePart);
    if (!header || !claims) return { reason: "The JWT is malformed." };
    if (!ALGORITHMS.some((each) => each === header.get("alg")))
      return { reason: "The JWT's alg is not RS256, RS384 or RS512." };
    const [kid, subject] = [header.get("kid"), claims.get("sub")];
    if (typeof subject !== "string" || subject === "") return { reason: "The JWT has no sub." };
    if (kid !== undefined && typeof kid !== "string") return { reason: "The JWT's kid is not a string." };
    const provider = providerOf(transaction, claims);
    if (!provider) return UNKNOWN_SECRET;
    const database = transaction.database(provider.ref.database) as Database;
    const key = this.signingKey(errands, provider.fields.get("jwks_uri") as string, kid);
    const reason = key ? faultIn(token, key) : NO_KEY;
    return reason === undefined ? { database, provider, subject, claims } : { database, reason };
  }

  private signingKey(errands: Errands, uri: string, kid: string | undefined): KeyObject | undefined {
    const name = JSON.stringify([uri, kid]);
    const cached = this.keys.get(name);
    if (cached && Date.now() < cached.until) return cached.key;
    const { jwk, until = 0 } = errands.signingKey(uri, kid) ?? {};
    const key = jwk ? importKey(jwk) : undefined;
    if (key) this.keys.set(name, { key, until });
    return key;
  }
}

function decodePart(part: string): Fields | undefined {
  const text = Buffer.from(part, "base64url").toString();
  try {
    const json = parseJson(text);
    return isFields(json) ? json : undefined;
  } catch (error) {
    if (error instanceof JsonError) return undefined;
    throw error;
  }
}

/** The audience picks the database, and the issuer one of its providers. */
function providerOf(transaction: Transaction, claims: Fields): Document | undefined {
  const [audience, ...others] = oneOrMore(claims.get("aud")).filter(
    (each): each is string => typeof each === "string" && each.startsWith(AUDIENCE_PREFIX),
  );
  if (audience === undefined || others.length > 0) return undefined;
  return findInAllDatabases(transaction, BUILT_IN_INDEXES.providersByAudience, audience).find(
    ({ fields }) => fields.get("issuer") === claims.get("iss"),
  );
}

function importKey(jwk: JsonWebKey): KeyObject | undefined {
  try {
    const key = createPublicKey({ key: jwk, format: "jwk" });
    return (key.asymmetricKeyDetails?.modulusLength ?? 0) >= MIN_KEY_BITS ? key : undefined;
  } catch {
    return undefined;
  }
}

/** The library checks the signature, then `exp` and `nbf`. */
function faultIn(token: string, key: KeyObject): string | undefined {
  try {
    const { iat = 0 } = jsonwebtoken.verify(token, key, { algorithms: ALGORITHMS }) as { iat?: unknown };
    const isIssued = typeof iat === "number" && iat <= Date.now() / 1000 + ISSUED_AT_LEEWAY_SECONDS;
    return isIssued ? undefined : "The JWT's iat lies in the future.";
  } catch (error) {
    return `The JWT is not valid: ${(error as Error).message}.`;
  }
}
