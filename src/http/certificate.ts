import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { createSecureContext } from "node:tls";
import { whyUnreadable } from "../import/read-failures";

/** The paths of two PEM files, which may be the same one. */
export interface CertificateFiles {
  readonly cert: string;
  readonly key: string;
}

export interface Certificate {
  readonly pem: { readonly cert: Buffer; readonly key: Buffer };
  /** The server's own, the first of the chain. */
  readonly leaf: X509Certificate;
}

export function certificateFiles(cert?: string, key?: string): CertificateFiles | undefined {
  if (cert === undefined && key === undefined) return undefined;
  if (cert !== undefined && key !== undefined) return { cert, key };
  throw new Error(
    `TLS takes a certificate and a key, and no ${cert === undefined ? "certificate" : "key"} was given.`,
  );
}

/** Rejects, naming the file and the cause, unless TLS can be served with the pair. */
export async function readCertificate(files: CertificateFiles): Promise<Certificate> {
  const pem = { cert: await read("certificate", files.cert), key: await read("key", files.key) };
  const leaf = attempt(
    () => new X509Certificate(pem.cert.toString()),
    () => unusable("certificate", files.cert, "it holds no certificate in PEM format"),
  );
  const key = attempt(
    () => createPrivateKey({ key: pem.key, passphrase: "" }),
    () =>
      unusable(
        "key",
        files.key,
        pem.key.includes("ENCRYPTED")
          ? "it is protected by a passphrase"
          : "it holds no private key in PEM format",
      ),
  );
  if (!leaf.checkPrivateKey(key)) {
    const reason = `it does not belong to the first certificate in ${resolve(files.cert)}`;
    throw new Error(unusable("key", files.key, reason));
  }
  // OpenSSL has more to refuse, such as a weak key or a damaged chain.
  attempt(
    () => createSecureContext(pem),
    ({ message }) => unusable("certificate", files.cert, message),
  );
  return { pem, leaf };
}

async function read(what: string, path: string): Promise<Buffer> {
  // Quoting such a path in an error would put the private key in a log.
  if (path.includes("-----BEGIN"))
    throw new Error(`The TLS ${what} must be the path of a file, not its text.`);
  if (path === "") throw new Error(`The path of the TLS ${what} must not be empty.`);
  try {
    return await readFile(path);
  } catch (cause) {
    throw new Error(unusable(what, path, whyUnreadable(cause)), { cause });
  }
}

function attempt<T>(step: () => T, describe: (cause: Error) => string): T {
  try {
    return step();
  } catch (cause) {
    throw new Error(describe(cause as Error), { cause });
  }
}

function unusable(what: string, path: string, reason: string): string {
  return `Cannot use ${resolve(path)} as the TLS ${what}: ${reason}.`;
}
