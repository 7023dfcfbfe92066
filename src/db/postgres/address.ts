export interface PostgresAddress {
  /** One for each host, as `pg` takes them. They hold the password. */
  readonly urls: readonly string[];
  /** The SQL schema that holds our tables. */
  readonly schema: string;
}

const DEFAULT_SCHEMA = "rewild";
const SCHEMA_NAME = /^(?!pg_)[a-z_][a-z\d_]{0,62}$/;
const URL_PARTS = /^([a-z]+:\/\/(?:[^/?#]*@)?)([^/?#]*)(.*)$/is;

export function isPostgresUrl(text: string): boolean {
  return /^\s*postgres(ql)?:\/\//i.test(text);
}

/** Like libpq, and unlike `pg`, it takes several hosts with commas between. No error quotes the URL. */
export function parseAddress(text: string): PostgresAddress {
  const [, start = "", hosts = "", rest = ""] = URL_PARTS.exec(text.trim()) ?? [];
  // An unescaped slash in a password would make the rest of it the name of the database, which gets shown.
  if (/^[^?]*@|#/.test(rest)) throw malformed();
  const urls = hosts.split(",").map((host) => start + host + rest);
  const [first] = urls.map(parseUrl);
  const schema = first?.searchParams.get("schema") ?? DEFAULT_SCHEMA;
  if (!SCHEMA_NAME.test(schema)) {
    throw new Error(
      "The schema in the PostgreSQL URL must be at most 63 lower-case letters, digits and underscores, " +
        "and start with neither a digit nor pg_.",
    );
  }
  return { urls, schema };
}

export function describeAddress({ urls, schema }: PostgresAddress): string {
  const parsed = urls.map(parseUrl);
  const hosts = parsed.map(({ host, searchParams }) => searchParams.get("host") ?? host).join(",");
  return `postgres://${hosts}${parsed[0]?.pathname ?? ""} (schema ${schema})`;
}

function parseUrl(text: string): URL {
  // A user with no host is how a URL names the local socket, but is no URL to the parser.
  const url = text.replace("@/", "@localhost/");
  if (!URL.canParse(url)) throw malformed();
  return new URL(url);
}

function malformed(): Error {
  return new Error(
    "The PostgreSQL URL is malformed. Its form is postgres://user:password@host:port/database, " +
      "with any of / ? # @ in the password percent-encoded.",
  );
}
