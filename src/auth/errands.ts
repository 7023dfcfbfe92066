import type { JsonWebKey } from "node:crypto";
import { QueryError } from "../db/errors";

/**
 * Work too slow for a transaction. A request that needs some notes it and goes on as best it can; its run is then
 * undone, the work is done outside, and the request runs again with the results.
 */
export type Errand =
  | { readonly kind: "hash"; readonly password: string }
  | { readonly kind: "check"; readonly password: string; readonly hash: string }
  | { readonly kind: "signingKey"; readonly uri: string; readonly kid: string | undefined };

/** A provider's public key, or null if it has no such key. It may be used until the given time, in milliseconds. */
export interface SigningKey {
  readonly jwk: JsonWebKey | null;
  readonly until: number;
}

export type FinishedErrand =
  | (Errand & { readonly kind: "hash"; readonly result: string })
  | (Errand & { readonly kind: "check"; readonly result: boolean })
  | (Errand & { readonly kind: "signingKey"; readonly result: SigningKey });

const LIMITS = {
  hash: { most: 1000, what: "set at most 1000 passwords" },
  check: { most: 100, what: "check at most 100 passwords" },
  signingKey: { most: 10, what: "use the keys of at most 10 JWTs" },
};

/** Stands in for a hash during a run that will be undone. */
const UNKNOWN_HASH = "pending";

/** bcrypt reads 72 bytes, so the rest need not be kept or sent between threads. One more keeps a last pair whole. */
function significant(password: string): string {
  return password.slice(0, 73);
}

/** One run's errands: those that are done, and those that it found it needs. */
export class Errands {
  readonly needed: Errand[] = [];
  private readonly counts = { hash: 0, check: 0, signingKey: 0 };
  private readonly unusedHashes = new Map<string, string[]>();
  /** Under the hash and the password together. Those that are still needed count as false. */
  private readonly checks = new Map<string, boolean>();

  constructor(private readonly finished: readonly FinishedErrand[]) {
    for (const errand of finished) {
      this.counts[errand.kind]++;
      if (errand.kind === "check") this.checks.set(errand.hash + errand.password, errand.result);
      if (errand.kind !== "hash") continue;
      const { password, result } = errand;
      this.checks.set(result + password, true);
      const hashes = this.unusedHashes.get(password);
      if (hashes) hashes.push(result);
      else this.unusedHashes.set(password, [result]);
    }
  }

  /** Each call gives a hash with a salt of its own, so that equal passwords do not show. */
  hash(whole: string): string {
    const password = significant(whole);
    const hash = this.unusedHashes.get(password)?.shift();
    if (hash !== undefined) return hash;
    this.need({ kind: "hash", password });
    this.checks.set(UNKNOWN_HASH + password, true);
    return UNKNOWN_HASH;
  }

  /** False until it is known: on a guess of true, how long the run took could tell what lies behind the password. */
  check(whole: string, hash: string): boolean {
    const password = significant(whole);
    const fits = this.checks.get(hash + password);
    if (fits !== undefined || hash === UNKNOWN_HASH) return fits ?? false;
    this.need({ kind: "check", password, hash });
    this.checks.set(hash + password, false);
    return false;
  }

  signingKey(uri: string, kid: string | undefined): SigningKey | undefined {
    for (const each of this.finished) {
      if (each.kind === "signingKey" && each.uri === uri && each.kid === kid) return each.result;
    }
    this.need({ kind: "signingKey", uri, kid });
    return undefined;
  }

  private need(errand: Errand): void {
    const { most, what } = LIMITS[errand.kind];
    if (++this.counts[errand.kind] > most) {
      this.needed.length = 0;
      throw new QueryError("request too large", `A request may ${what}.`);
    }
    this.needed.push(errand);
  }
}
