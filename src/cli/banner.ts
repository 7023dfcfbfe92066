import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import { relative } from "node:path";
import type { Server } from "../index";
import { packagePath } from "./package-path";
import { ROOT_SECRET_VARIABLE } from "./root-secret";
import { describeData } from "./settings";

const FIRST_QUERY = "{ allTodos { data { _id title } } }";

interface Settings {
  readonly data: string;
  readonly tlsCert: string | undefined;
  readonly secretIsFromEnvironment: boolean;
}

/** What `rewild serve` prints when it is ready. The commands run as pasted, from the current directory. */
export function banner(
  { url, urls, rootSecret }: Server,
  { data, tlsCert, secretIsFromEnvironment }: Settings,
): string {
  const authorization = secretIsFromEnvironment
    ? `"Authorization: Bearer $${ROOT_SECRET_VARIABLE}"`
    : quote(`Authorization: Bearer ${rootSecret}`);
  const { origin, flags } = tlsCert === undefined ? { origin: url, flags: [] } : secureAccess(url, tlsCert);
  const curl = (path: string): string =>
    `curl ${[origin + path, ...flags].map(quote).join(" ")} -H ${authorization}`;
  return [
    "Rewild is ready.",
    "",
    `  URLs         ${urls.join("  ")}`,
    `  Console      ${url}/console`,
    `  Data         ${describeData(data)}`,
    `  Root secret  ${secretIsFromEnvironment ? `as set in ${ROOT_SECRET_VARIABLE}` : rootSecret}`,
    "",
    "Import the example schema, then query it:",
    "",
    `  ${curl("/import")} --data-binary ${quote(`@${exampleSchemaPath()}`)}`,
    `  ${curl("/graphql")} --data-binary ${quote(JSON.stringify({ query: FIRST_QUERY }))}`,
    "",
  ].join("\n");
}

/** How curl reaches the server and still verifies its certificate, which rarely names the address listened on. */
function secureAccess(url: string, certificateFile: string): { origin: string; flags: string[] } {
  const leaf = new X509Certificate(readFileSync(certificateFile));
  const trust = leaf.verify(leaf.publicKey) ? ["--cacert", certificateFile] : [];
  const address = new URL(url);
  const { hostname } = address;
  const bare = hostname.replace(/^\[|\]$/g, "");
  const isNamed = (isIP(bare) ? leaf.checkIP(bare) : leaf.checkHost(bare)) !== undefined;
  const name = (/(?:^|, )DNS:([\w*.-]+)/.exec(leaf.subjectAltName ?? "") ??
    /^CN=([\w*.-]+)$/m.exec(leaf.subject))?.[1];
  if (isNamed || name === undefined) return { origin: url, flags: trust };
  address.hostname = name.replace("*", "rewild");
  return { origin: address.origin, flags: ["--connect-to", `::${hostname}:`, ...trust] };
}

function exampleSchemaPath(): string {
  const absolute = packagePath("examples/todo/schema.gql");
  const fromHere = relative(process.cwd(), absolute);
  return fromHere.startsWith("..") ? absolute : fromHere;
}

/** Makes text one word of a POSIX shell command. */
function quote(text: string): string {
  return /^[\w@:/.-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
