import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { writePrivateFile } from "./data-folder";

export const ROOT_SECRET_VARIABLE = "REWILD_ROOT_SECRET";

const FILE_NAME = "root-secret";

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

/** The secret that an earlier start kept in the data folder, if one did. */
export async function readRootSecret(folder: string): Promise<string | undefined> {
  const path = join(folder, FILE_NAME);
  let secret: string;
  try {
    secret = (await readFile(path, "utf8")).trim();
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === "ENOENT") return undefined;
    throw new Error(`Cannot read the root secret in ${path}: ${message}`, { cause });
  }
  assertUsableSecret(secret, `The root secret in ${path}`);
  return secret;
}

export function keepRootSecret(folder: string, secret: string): Promise<void> {
  return writePrivateFile(join(folder, FILE_NAME), `${secret}\n`);
}
