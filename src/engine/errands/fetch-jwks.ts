import type { JsonWebKey } from "node:crypto";
import dns from "node:dns";
import http from "node:http";
import https from "node:https";
import type { LookupFunction } from "node:net";
import { isPublicAddress, jwksUriFault } from "../../auth/secrets/jwks-address";

const TIMEOUT_MS = 5000;
const MAX_BYTES = 1024 * 1024;

export interface Jwks {
  readonly keys: readonly JsonWebKey[];
  readonly etag: string | undefined;
}

/** The address that is checked is the one that is connected to, so a name cannot change its answer in between. */
const publicOnly: LookupFunction = (hostname, options, callback) => {
  dns.lookup(hostname, { ...options, all: true }, (error, addresses) => {
    const [first] = error ? [] : addresses;
    if (!first) callback(error ?? new Error(`${hostname} has no address.`), []);
    else if (!addresses.every(({ address }) => isPublicAddress(address)))
      callback(new Error(`${hostname} has a private address.`), []);
    else if (options.all) callback(null, addresses);
    else callback(null, first.address, first.family);
  });
};

/** Redirects are not followed. `known` is returned if the provider says that it still holds. */
export async function fetchJwks(uri: string, allowPrivate: boolean, known: Jwks | undefined): Promise<Jwks> {
  const fault = jwksUriFault(uri, allowPrivate);
  if (fault) throw new Error(fault);
  const url = new URL(uri);
  const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
    const options = {
      agent: false,
      lookup: allowPrivate ? undefined : publicOnly,
      signal: AbortSignal.timeout(TIMEOUT_MS),
      headers: {
        accept: "application/json",
        ...(known?.etag === undefined ? {} : { "if-none-match": known.etag }),
      },
    };
    (url.protocol === "https:" ? https : http).get(url, options, resolve).on("error", reject);
  });
  try {
    if (response.statusCode === 304 && known) return known;
    if (response.statusCode !== 200)
      throw new Error(`The provider answered with status ${response.statusCode ?? 0}.`);
    return { keys: signingKeysIn(await textOf(response)), etag: response.headers.etag };
  } finally {
    response.destroy();
  }
}

async function textOf(response: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response) {
    if ((bytes += chunk.length) > MAX_BYTES)
      throw new Error(`The key set is larger than ${MAX_BYTES} bytes.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

function signingKeysIn(text: string): JsonWebKey[] {
  const keys = (JSON.parse(text) as { keys?: unknown } | null)?.keys;
  if (!Array.isArray(keys)) throw new Error("The answer is not a key set.");
  return (keys as (JsonWebKey | null)[]).flatMap((key) => {
    const { kty, use = "sig", kid, n, e } = key ?? {};
    const isUsable = kty === "RSA" && use === "sig" && typeof n === "string" && typeof e === "string";
    return isUsable ? [{ kty, n, e, kid: typeof kid === "string" ? kid : undefined }] : [];
  });
}
