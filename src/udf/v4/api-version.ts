import { CURRENT_WORDS, OLD_WORDS, type Words } from "../../db/errors";

/** Oldest first. What Fauna offered only under the last is not served. */
const VERSIONS = ["2.0", "2.1", "2.7", "2.12", "3", "4", "5", "UNSTABLE"] as const;

export type ApiVersion = (typeof VERSIONS)[number];

/** What a request without the version header gets. */
export const DEFAULT_VERSION: ApiVersion = "2.1";

/** No stored function is older than this. */
export const OLDEST_LAMBDA_VERSION: ApiVersion = "2.12";

export function parseApiVersion(text: string): ApiVersion | undefined {
  return VERSIONS.find((version) => version === text);
}

export function isAtLeast(version: ApiVersion, other: ApiVersion): boolean {
  return VERSIONS.indexOf(version) >= VERSIONS.indexOf(other);
}

/** The version that a function written under this one keeps. */
export function lambdaVersionOf(version: ApiVersion): ApiVersion {
  return isAtLeast(version, OLDEST_LAMBDA_VERSION) ? version : OLDEST_LAMBDA_VERSION;
}

export function wordsOf(version: ApiVersion): Words {
  return isAtLeast(version, "2.7") ? CURRENT_WORDS : OLD_WORDS;
}
