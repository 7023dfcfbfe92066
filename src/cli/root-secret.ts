import { randomBytes } from "node:crypto";

export const ROOT_SECRET_VARIABLE = "REWILD_ROOT_SECRET";

/** In hexadecimal, which needs no quoting anywhere and can be taken for neither a key nor a JWT. */
export function randomRootSecret(): string {
  return randomBytes(24).toString("hex");
}

/** Refuses a secret that no request could present. The message never quotes it. */
export function assertUsableSecret(secret: string, subject = "The root secret"): void {
  if (secret === "") throw new Error(`${subject} must not be empty.`);
  if (!/^[!-~]+$/.test(secret)) {
    throw new Error(`${subject} must be printable ASCII without spaces, since it is sent in a header.`);
  }
  if (secret.includes(":")) {
    throw new Error(`${subject} must not contain a colon, which separates a secret from its scope.`);
  }
  if (secret.startsWith("ey") && secret.includes(".")) {
    throw new Error(`${subject} must not start with "ey" and contain a dot, which marks a JWT.`);
  }
}
