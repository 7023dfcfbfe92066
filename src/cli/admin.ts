import { InvalidArgumentError, type Command } from "commander";
import { escapeControls } from "../udf/v4/text";
import { fields, isArray, valueAt, type Fields, type Value } from "../values/value";
import { Client, withClientOptions, type ClientFlags } from "./client";

/** An admin's connection to one database, for the commands that take `--database`. */

export interface AdminFlags extends ClientFlags {
  readonly database?: readonly string[];
}

const PAGE_SIZE = 1000n;

export function withAdminOptions(command: Command): Command {
  return withClientOptions(
    command.option("--database <path>", "work in a child database, such as shop or shop/test", parsePath),
  );
}

/** An empty path is refused, or an unset shell variable would turn a command on the parent. */
export function parsePath(text: string): string[] {
  const names = text.split("/");
  if (names.some((name) => !/^[^\s:\p{Cc}]+$/u.test(name))) {
    throw new InvalidArgumentError("Give a database's name, or several with a slash between them.");
  }
  return names;
}

/** An FQL object as it goes on the wire, less the members that are undefined. */
export function object(members: Readonly<Record<string, Value | undefined>>): Fields {
  return fields({ object: fields(members) });
}

/** The text at a path in a response, if there is any. */
export function textAt(value: Value | undefined, ...path: string[]): string | null {
  const found = valueAt(value, ...path);
  return typeof found === "string" ? found : null;
}

export class Admin {
  /** @param client its secret is scoped to the database */
  private constructor(readonly client: Client) {}

  /** Rejects with the reason unless the secret is an admin's and the database exists. */
  static async connect(flags: AdminFlags): Promise<Admin> {
    const given = await Client.create(flags);
    const [secret, ...scope] = given.secret.split(":");
    const target = scope.pop() ?? "admin";
    const adminOf = async (path: readonly string[]): Promise<Client | undefined> => {
      // A secret that was scoped down stays so.
      if (target !== "admin" || scope.length > 1) return undefined;
      const fullPath = [...scope.filter(Boolean), ...path].join("/");
      const client = await Client.create({ ...flags, secret: `${secret ?? ""}:${fullPath}:admin` });
      // The server ignores a scope after a token, which would then work in the wrong database.
      return (await hasIdentity(client)) === false ? client : undefined;
    };

    const { database: path = [] } = flags;
    const client = await adminOf(path);
    if (client) return new Admin(client);
    if (path.length > 0 && (await adminOf([]))) throw new Error(`There is no database ${showPath(path)}.`);
    if ((await hasIdentity(given)) === undefined) throw new Error(`${given.url} does not accept the secret.`);
    throw new Error("This command needs the root secret or a key with the role admin.");
  }

  /** @param messages what to say in place of the server's own words, by error code */
  async query(expression: Value, messages: Readonly<Record<string, string>> = {}): Promise<Value> {
    const result = await this.client.query(expression);
    if ("resource" in result) return result.resource;
    const [error] = result.errors;
    throw new Error(new Map(Object.entries(messages)).get(textAt(error, "code") ?? "") ?? describe(error));
  }

  /** Every document of a set, read a page at a time. */
  async documents(set: Value): Promise<Value[]> {
    const documents: Value[] = [];
    const get = fields({ lambda: "ref", expr: fields({ get: fields({ var: "ref" }) }) });
    let after: Value | undefined;
    do {
      const refs = fields({ paginate: set, size: PAGE_SIZE, after });
      const page = await this.query(fields({ map: get, collection: refs }));
      const data = valueAt(page, "data");
      if (isArray(data)) documents.push(...data);
      after = valueAt(page, "after");
    } while (after !== undefined);
    return documents;
  }
}

export function showPath(path: readonly string[]): string {
  return escapeControls(path.join("/"));
}

/** Undefined if the server does not accept the client's secret. */
async function hasIdentity(client: Client): Promise<boolean | undefined> {
  const result = await client.query(fields({ has_current_identity: null }));
  if ("resource" in result) return result.resource === true;
  const [error] = result.errors;
  if (textAt(error, "code") === "unauthorized") return undefined;
  throw new Error(describe(error));
}

/** A validation failure says what is wrong only in its parts. */
function describe(error: Value | undefined): string {
  const failures = valueAt(error, "failures");
  const parts = isArray(failures) ? failures : [error];
  return escapeControls(parts.map((part) => textAt(part, "description")).join(" "));
}
