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

const MOST_PER_REQUEST = { hash: 1000, check: 100, signingKey: 10 };

/** Stands in for a hash during a run that will be undone. */
const UNKNOWN_HASH = "pending";

/** One run's errands: those that are done, and those that it found it needs. */
export class Errands {
  readonly needed: Errand[] = [];
  private readonly hashesUsed = new Set<FinishedErrand>();

  constructor(private readonly finished: readonly FinishedErrand[]) {}

  /** Each call gives a hash with a salt of its own, so that equal passwords do not show. */
  hash(password: string): string {
    for (const each of this.finished) {
      if (each.kind !== "hash" || each.password !== password || this.hashesUsed.has(each)) continue;
      this.hashesUsed.add(each);
      return each.result;
    }
    this.need({ kind: "hash", password });
    return UNKNOWN_HASH;
  }

  check(password: string, hash: string): boolean {
    if (hash === UNKNOWN_HASH && this.needed.length > 0) return true;
    for (const each of this.finished) {
      if (each.kind === "check" && each.hash === hash && each.password === password) return each.result;
      if (each.kind === "hash" && each.result === hash && each.password === password) return true;
    }
    this.need({ kind: "check", password, hash });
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
    const { kind } = errand;
    const most = MOST_PER_REQUEST[kind];
    if ([...this.finished, ...this.needed].filter((each) => each.kind === kind).length >= most) {
      this.needed.length = 0;
      throw new QueryError(
        "request too large",
        `A request may ${kind === "hash" ? "set" : "check"} at most ${most} secrets.`,
      );
    }
    this.needed.push(errand);
  }
}
