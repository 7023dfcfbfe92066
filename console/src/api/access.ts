import { scopedSecret } from "../state/session";
import { bearer } from "./http";
import { sendV4, v4 } from "./v4";

/** Only an admin's key may take the scope `admin`, and only such a key can open children and run as others. */
export async function isAdminKey(): Promise<boolean> {
  if (!(await sendV4(null, bearer(scopedSecret("admin")))).error) return true;
  await v4(null);
  return false;
}
