import { CURRENT_WORDS, OLD_WORDS, type Words } from "../../db/errors";

/** Oldest first. The last two changed nothing that we serve. */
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

export function wordsOf(version: ApiVersion): Words {
  return isAtLeast(version, "2.7") ? CURRENT_WORDS : OLD_WORDS;
}
