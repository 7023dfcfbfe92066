import { request as httpRequest, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import { request as httpsRequest } from "node:https";
import { isIPv4 } from "node:net";
import { resolve } from "node:path";
import { text as readText } from "node:stream/consumers";
import { Option, type Command } from "commander";
import { IN_MEMORY } from "../db/location";
import { isPostgresUrl } from "../db/postgres/address";
import { wireJson } from "../udf/v4/text";
import { JsonError, parseJson } from "../values/json";
import { isArray, isFields, valueAt, type Value } from "../values/value";
import { keptSecretIn } from "./kept-secret";
import { ROOT_SECRET_VARIABLE } from "./root-secret";
import { DEFAULTS } from "./settings";

/** How the commands that talk to a server find it, prove who they are and send requests. */

export interface ClientFlags {
  readonly url: string;
  readonly secret?: string;
  readonly data: string;
  readonly explain?: boolean;
}

const SECRET_HELP = `
Without a secret, ${ROOT_SECRET_VARIABLE} is used, and then, for a server on this
machine, the root secret in the data folder. Other users of a machine can read
a command's arguments, so prefer REWILD_SECRET to --secret.`;

export function withClientOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--url <url>", "the server")
        .env("REWILD_URL")
        .default(`http://${DEFAULTS.host}:${DEFAULTS.ports[0]}`),
    )
    .addOption(new Option("--secret <secret>", "a key or token; it picks the database").env("REWILD_SECRET"))
    .addOption(
      new Option("--data <folder>", "the local server's data folder, for its root secret")
        .env("REWILD_DATA")
        .default(DEFAULTS.data),
    )
    .addHelpText("after", SECRET_HELP);
}

/** The server was not reached, or did not answer as Rewild does. The message is one line. */
export class ConnectionError extends Error {
  override readonly name = "ConnectionError";
}

interface Explained {
  /** Of what was denied, if one was asked for and the caller may have it. */
  readonly explanation: Value | undefined;
}

export type QueryResult = Explained & ({ readonly resource: Value } | { readonly errors: readonly Value[] });

/** `data`, and the `abort` of an error, are in the decorated format. */
export type V10Result = Explained & { readonly summary: string } & (
    { readonly data: string } | { readonly error: Value }
  );

export interface Refused {
  readonly error: { readonly message: string };
}

export class Client {
  private constructor(
    /** Without a slash at the end. */
    readonly url: string,
    readonly secret: string,
    readonly explains: boolean,
  ) {}

  /** Checks the flags and finds the secret. It sends nothing. */
  static async create({ url, secret, data, explain = false }: ClientFlags): Promise<Client> {
    const address = parseUrl(url);
    const found = secret ?? process.env[ROOT_SECRET_VARIABLE] ?? (await localRootSecret(address, data));
    // An unset shell variable must not turn a command into one run as root.
    if (found.trim() === "") throw new Error("The secret is empty.");
    if (/\p{Cc}/u.test(found.trim()))
      throw new Error("The secret holds a line break or a control character.");
    return new Client(address.origin + address.pathname.replace(/\/$/, ""), found.trim(), explain);
  }

  /** Runs one FQL v4 expression as one transaction. */
  async query(expression: Value, signal?: AbortSignal): Promise<QueryResult> {
    const headers = { "X-FaunaDB-API-Version": "4" };
    const { status, body, explanation } = await this.ask("/", wireJson(expression), headers, signal);
    const [resource, errors] = [valueAt(body, "resource"), valueAt(body, "errors")];
    if (isArray(errors) && errors.length > 0) return { errors, explanation };
    if (resource !== undefined && status < 300) return { resource, explanation };
    throw this.strangeAnswer(status);
  }

  /** Runs a text of FQL v10 as one transaction. */
  async queryV10(query: string, signal?: AbortSignal): Promise<V10Result> {
    const headers = { "X-Format": "decorated" };
    const { status, body, explanation } = await this.ask(
      "/query/1",
      JSON.stringify({ query }),
      headers,
      signal,
    );
    const [data, error, given] = ["data", "error", "summary"].map((name) => valueAt(body, name));
    const summary = typeof given === "string" ? given : "";
    if (isFields(error)) return { error, summary, explanation };
    if (typeof data === "string" && status < 300) return { data, summary, explanation };
    throw this.strangeAnswer(status);
  }

  private async ask(
    path: string,
    json: string,
    headers: OutgoingHttpHeaders,
    signal: AbortSignal | undefined,
  ): Promise<Explained & { status: number; body: Value | undefined }> {
    const all = {
      ...headers,
      "Content-Type": "application/json",
      ...(this.explains && { "X-Rewild-Explain": "true" }),
    };
    const { status, text } = await this.post(path, json, all, signal);
    const body = parseOrNothing(text, parseJson);
    return { status, body, explanation: valueAt(body, "explanation") };
  }

  private strangeAnswer(status: number): ConnectionError {
    return new ConnectionError(`${this.url} answered with status ${status}, and not as an FQL server does.`);
  }

  /**
   * For Rewild's own routes, whose answers hold no 64-bit number.
   *
   * @param marker a member that every answer has unless it is a refusal
   */
  async call<Answer extends object>(
    path: string,
    marker: keyof Answer,
    {
      body = "",
      headers = {},
      signal,
    }: { body?: string | Buffer; headers?: OutgoingHttpHeaders; signal?: AbortSignal },
  ): Promise<Answer | Refused> {
    const { status, text } = await this.post(path, body, headers, signal);
    const answer = parseOrNothing(text, JSON.parse) as
      (Partial<Answer> & Partial<Refused>) | null | undefined;
    if (typeof answer?.error?.message === "string" || (status === 200 && answer?.[marker] !== undefined))
      return answer as Answer | Refused;
    throw new ConnectionError(`${this.url} answered with status ${status}, and not as Rewild does.`);
  }

  /** Follows no redirect, so the secret goes nowhere else, and never retries, since a write could run twice. */
  private async post(
    path: string,
    body: string | Buffer,
    headers: OutgoingHttpHeaders,
    signal?: AbortSignal,
  ): Promise<{ status: number; text: string }> {
    const send = this.url.startsWith("https:") ? httpsRequest : httpRequest;
    const authorization = `Bearer ${Buffer.from(this.secret).toString("latin1")}`;
    const request = send(this.url + path, { method: "POST", headers: { ...headers, authorization }, signal });
    try {
      const response = await new Promise<IncomingMessage>((answered, failed) => {
        request.on("response", answered).on("error", failed).end(Buffer.from(body));
      });
      return { status: response.statusCode ?? 0, text: await readText(response) };
    } catch (cause) {
      throw new ConnectionError(describeFailure(this.url, cause as NodeJS.ErrnoException), { cause });
    }
  }
}

/** The messages never quote the text, which may hold a password. */
function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw new Error("The URL must start with http:// or https://, as in http://127.0.0.1:8443.");
  }
  if (url.username || url.password) throw new Error("The URL must not hold a secret. Use REWILD_SECRET.");
  return url;
}

async function localRootSecret({ hostname, origin }: URL, data: string): Promise<string> {
  const advice = "Set REWILD_SECRET or pass --secret";
  const isLoopback =
    hostname === "localhost" || hostname === "[::1]" || (isIPv4(hostname) && hostname.startsWith("127."));
  if (!isLoopback) throw new Error(`No secret was given for ${origin}. ${advice}.`);
  // The message below would show a URL, password and all.
  if (data === IN_MEMORY || isPostgresUrl(data)) throw new Error(`No secret was given. ${advice}.`);
  const secret = await keptSecretIn(resolve(data));
  if (secret !== undefined) return secret;
  throw new Error(
    `No secret was given, and ${resolve(data)} holds none. ${advice}, or name the server's folder with --data.`,
  );
}

function parseOrNothing<T>(text: string, parse: (text: string) => T): T | undefined {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof JsonError || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

const UNTRUSTED =
  "its certificate is not trusted. Set NODE_EXTRA_CA_CERTS to the file of the one that signed it";

const UNREACHABLE = new Map([
  ["ECONNREFUSED", "nothing is listening there. Start a server with `rewild serve`, or pass --url"],
  ["ENOTFOUND", "no such host is known"],
  ["EAI_AGAIN", "its name could not be looked up"],
  ["EPROTO", "it does not speak TLS. Try http://"],
  ["DEPTH_ZERO_SELF_SIGNED_CERT", UNTRUSTED],
  ["SELF_SIGNED_CERT_IN_CHAIN", UNTRUSTED],
  ["UNABLE_TO_VERIFY_LEAF_SIGNATURE", UNTRUSTED],
  ["UNABLE_TO_GET_ISSUER_CERT_LOCALLY", UNTRUSTED],
  ["ERR_TLS_CERT_ALTNAME_INVALID", "its certificate is for another name. Use that name in --url"],
]);

function describeFailure(url: string, { code = "", message }: NodeJS.ErrnoException): string {
  const outcome = "The request may or may not have taken effect.";
  if (code === "ABORT_ERR") return `Stopped waiting for ${url}. ${outcome}`;
  if (code === "ECONNRESET" || code === "EPIPE") return `The connection to ${url} was lost. ${outcome}`;
  return `Cannot reach ${url}: ${UNREACHABLE.get(code) ?? (message.split("\n")[0] || code)}.`;
}
