import type { Database } from "../../db/database";

/** Why a secret is not accepted. Callers are never told; an admin who asks for an explanation is. */
export interface Rejection {
  readonly reason: string;
  /** The database that the reason tells something about, if any. */
  readonly database?: Database;
}

/** It also stands in for any reason that concerns a database out of the admin's reach. */
export const UNKNOWN_SECRET: Rejection = {
  reason:
    "No key or token has this secret, and no access provider this audience and issuer. " +
    "It may have been deleted, or have expired.",
};
