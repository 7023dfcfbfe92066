import { join } from "node:path";
import { destination, pino, type Logger } from "pino";
import { prepareDataFolder } from "./cli/data-folder";
import { assertUsableSecret, keepRootSecret, randomRootSecret, readRootSecret } from "./cli/root-secret";
import { assertAddresses, DEFAULTS, IN_MEMORY, type LogLevel } from "./cli/settings";
import { openEngine, type Engine } from "./engine/engine";
import { listen } from "./http/listener";
import { DEFAULT_TIMEOUTS } from "./http/protocol";
import { createRouter } from "./http/router";
import { createRoutes } from "./http/routes";

export type { LogLevel };

export interface ServerOptions {
  /** The folder that holds the data, or `:memory:` to keep nothing. Default: `./data`. */
  readonly data?: string;
  /** Every port serves every route; 0 picks a free one. Default: 8443 and 8084. */
  readonly ports?: readonly number[];
  /** Default: `127.0.0.1`. */
  readonly host?: string;
  /** Printable ASCII without spaces or colons. Default: a random one, kept in the data folder. */
  readonly rootSecret?: string;
  /** Lets the `jwks_uri` of an access provider be plain http, or lie in a private network. Default: `false`. */
  readonly allowPrivateJwks?: boolean;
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
    const respond = createRouter(createRoutes(engine), log);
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

async function openStore(
  data: string,
  { rootSecret: givenSecret, allowPrivateJwks = false }: ServerOptions,
  log: Logger,
): Promise<{ engine: Engine; rootSecret: string }> {
  if (data === IN_MEMORY) {
    const rootSecret = givenSecret ?? randomRootSecret();
    return { engine: await openEngine({ file: IN_MEMORY, rootSecret, allowPrivateJwks, log }), rootSecret };
  }

  const folder = await prepareDataFolder(data);
  const knownSecret = givenSecret ?? (await readRootSecret(folder));
  const rootSecret = knownSecret ?? randomRootSecret();
  const engine = await openEngine({ file: join(folder, "rewild.db"), rootSecret, allowPrivateJwks, log });
  try {
    // Not before now: a folder whose store is refused must be left as it was found.
    if (knownSecret === undefined) await keepRootSecret(folder, rootSecret);
  } catch (error) {
    await engine.close();
    throw error;
  }
  return { engine, rootSecret };
}
