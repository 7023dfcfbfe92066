import { destination, pino } from "pino";
import { openStore } from "./cli/open-store";
import { assertUsableSecret } from "./cli/root-secret";
import { assertAddresses, DEFAULTS, type LogLevel } from "./cli/settings";
import { withConsole } from "./http/console/responder";
import { listen } from "./http/listener";
import { DEFAULT_TIMEOUTS } from "./http/protocol";
import { createRouter } from "./http/router";
import { createRoutes } from "./http/routes";

export type { LogLevel };

export interface ServerOptions {
  /** The folder that holds the data, a `postgres://` URL, or `:memory:` to keep nothing. Default: `./data`. */
  readonly data?: string;
  /** Every port serves every route; 0 picks a free one. Default: 8443 and 8084. */
  readonly ports?: readonly number[];
  /** Default: `127.0.0.1`. */
  readonly host?: string;
  /** Printable ASCII without spaces or colons. Default: a random one, kept in the data folder. */
  readonly rootSecret?: string;
  /** Lets the `jwks_uri` of an access provider be plain http, or lie in a private network. Default: `false`. */
  readonly allowPrivateJwks?: boolean;
  /**
   * How many threads read, beside the one that writes. With 0 every request runs on the caller's thread, which starts
   * fastest and suits tests. Default: one for each core, from 2 to 8.
   */
  readonly readers?: number;
  /** Logs are lines of JSON on standard error. Default: `info`. */
  readonly logLevel?: LogLevel;
}

export interface Server {
  /** The first of `urls`. */
  readonly url: string;
  /** One for each port, such as `http://127.0.0.1:8443`. */
  readonly urls: string[];
  /** An admin secret of the root database. */
  readonly rootSecret: string;
  /** Ends streams, finishes the requests in flight, then frees the ports and the store. Calling it again does no harm. */
  close(): Promise<void>;
}

/** Resolves when the server answers requests. If it rejects, no port or file is left open. */
export async function startServer(options: ServerOptions = {}): Promise<Server> {
  const { data = DEFAULTS.data, host = DEFAULTS.host, ports = DEFAULTS.ports } = options;
  assertAddresses(host, ports);
  if (options.rootSecret !== undefined) assertUsableSecret(options.rootSecret);
  const log = pino({ level: options.logLevel ?? DEFAULTS.logLevel }, destination({ dest: 2, sync: true }));

  const { engine, rootSecret } = await openStore(data, options, log);
  try {
    const respond = withConsole(createRouter(createRoutes(engine), log));
    const listener = await listen({ host, ports, respond, timeouts: DEFAULT_TIMEOUTS, log });
    const [url = ""] = listener.urls;
    let closed: Promise<void> | undefined;
    const close = (): Promise<void> => {
      engine.endStreams();
      return (closed ??= listener.close().finally(() => engine.close()));
    };
    return { url, urls: listener.urls, rootSecret, close };
  } catch (error) {
    await engine.close();
    throw error;
  }
}
