import { fql } from "../fql/build";
import { database, scopedSecret } from "../state/session";
import { ApiError, bearer } from "./http";
import { sendV4, v4 } from "./v4";

/**
 * Only an admin's key may take the scope `admin`, and only such a key can open children and run as others.
 *
 * @throws ApiError if the secret does not open the database
 */
export async function isAdminKey(): Promise<boolean> {
  const outcome = await sendV4(fql`HasCurrentIdentity()`, bearer(scopedSecret("admin")));
  if (!outcome.error && outcome.result === false) return true;
  // The server ignores a scope after a token, whose own database would then pass for the child.
  if (database !== "") throw outcome.error ?? new ApiError("A token cannot open a child database.", 403);
  await v4(null);
  return false;
}
