import { relative, resolve } from "node:path";
import type { Server } from "../index";
import { packagePath } from "./package-path";
import { ROOT_SECRET_VARIABLE } from "./root-secret";
import { IN_MEMORY } from "./settings";

const FIRST_QUERY = "{ allTodos { data { _id title } } }";

/** What `rewild serve` prints when it is ready. The commands run as pasted, from the current directory. */
export function banner(
  { url, urls, rootSecret }: Server,
  { data, secretIsFromEnvironment }: { data: string; secretIsFromEnvironment: boolean },
): string {
  const authorization = secretIsFromEnvironment
    ? `"Authorization: Bearer $${ROOT_SECRET_VARIABLE}"`
    : quote(`Authorization: Bearer ${rootSecret}`);
  const curl = (path: string): string => `curl ${quote(url + path)} -H ${authorization}`;
  return [
    "Rewild is ready.",
    "",
    `  URLs         ${urls.join("  ")}`,
    `  Data         ${data === IN_MEMORY ? "in memory, lost when the server stops" : resolve(data)}`,
    `  Root secret  ${secretIsFromEnvironment ? `as set in ${ROOT_SECRET_VARIABLE}` : rootSecret}`,
    "",
    "Import the example schema, then query it:",
    "",
    `  ${curl("/import")} --data-binary ${quote(`@${exampleSchemaPath()}`)}`,
    `  ${curl("/graphql")} --data-binary ${quote(JSON.stringify({ query: FIRST_QUERY }))}`,
    "",
  ].join("\n");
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
