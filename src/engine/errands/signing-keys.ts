import type { JsonWebKey } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import type { Logger } from "pino";
import type { SigningKey } from "../../auth/errands";
import { fetchJwks, type Jwks } from "./fetch-jwks";

const FRESH_MS = 5 * 60_000;

/** Anybody can send a JWT with an unknown `kid`, and must not be able to make us hammer the provider. */
const PAUSE_BETWEEN_FETCHES_MS = 500;

interface Source {
  jwks?: Jwks;
  freshUntil: number;
  lastFetchAt: number;
  fetching?: Promise<void> | undefined;
}

/** The key sets of identity providers. An unknown key makes it look again, so a rotation needs no restart. */
export class SigningKeys {
  private readonly sources = new LRUCache<string, Source>({ max: 200 });

  constructor(
    private readonly allowPrivate: boolean,
    private readonly log: Logger,
  ) {}

  async get(uri: string, kid: string | undefined): Promise<SigningKey> {
    const source = this.sources.get(uri) ?? { freshUntil: 0, lastFetchAt: -Infinity };
    this.sources.set(uri, source);
    if (!keyOf(source, kid)) await (source.fetching ??= this.refresh(uri, source));
    return { jwk: keyOf(source, kid) ?? null, until: source.freshUntil };
  }

  private async refresh(uri: string, source: Source): Promise<void> {
    await sleep(Math.max(0, source.lastFetchAt + PAUSE_BETWEEN_FETCHES_MS - performance.now()));
    try {
      source.jwks = await fetchJwks(uri, this.allowPrivate, source.jwks);
      source.freshUntil = Date.now() + FRESH_MS;
    } catch (error) {
      // The rest of the URI may hold a secret.
      this.log.warn(
        { host: new URL(uri).host, cause: (error as Error).message.replace(uri, "it") },
        "fetching a provider's keys failed",
      );
    }
    source.lastFetchAt = performance.now();
    source.fetching = undefined;
  }
}

/** Without a `kid`, only a set of one key will do. */
function keyOf({ jwks, freshUntil }: Source, kid: string | undefined): JsonWebKey | undefined {
  const keys = (Date.now() < freshUntil && jwks?.keys) || [];
  return kid === undefined ? (keys.length === 1 ? keys[0] : undefined) : keys.find((key) => key.kid === kid);
}
