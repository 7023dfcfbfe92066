import { setTimeout as sleep } from "node:timers/promises";
import { pino, type Logger } from "pino";
import { logDestination } from "./cli/log-destination";
import { openStore } from "./cli/open-store";
import { assertUsableSecret } from "./cli/root-secret";
import {
  assertAddresses,
  assertInRange,
  DEFAULTS,
  describeData,
  READERS,
  SECONDS,
  type LogLevel,
} from "./cli/settings";
import type { Engine } from "./engine/engine";
import { certificateFiles, readCertificate, type Certificate } from "./http/certificate";
import { withConsole } from "./http/console/responder";
import { createGraphqlSockets } from "./http/graphql/sockets";
import { listen, type Listener } from "./http/listener";
import { Metrics } from "./http/metrics";
import { observed } from "./http/observer";
import { createOperationRoutes } from "./http/operation-routes";
import { DEFAULT_TIMEOUTS } from "./http/protocol";
import type { Responder } from "./http/request";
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
  /** The path of a PEM file: the server's certificate, then its chain. With it and `tlsKey`, every port speaks TLS. */
  readonly tlsCert?: string;
  /** The path of the certificate's private key, in PEM and without a passphrase. */
  readonly tlsKey?: string;
  /** Seconds for which `close` goes on serving, with `/ready` at 503, so that load balancers can notice. Default: 0. */
  readonly drainDelay?: number;
  /** Seconds that requests in flight get to finish, after the delay. Default: 8. */
  readonly drainTimeout?: number;
  /**
   * Logs are lines of JSON on standard error. `info` adds start, stop and slow requests, and `debug` every request.
   * Default: `warn`.
   */
  readonly logLevel?: LogLevel;
}

export interface Server {
  /** The first of `urls`. */
  readonly url: string;
  /** One for each port, such as `http://127.0.0.1:8443`. */
  readonly urls: string[];
  /** An admin secret of the root database. */
  readonly rootSecret: string;
  /** Reads `tlsCert` and `tlsKey` again, for new connections. If it rejects, the old certificate stays in use. */
  reloadCertificate(): Promise<void>;
  /**
   * Ends streams, finishes the requests in flight, then frees the ports and the store. Calling it again does no harm.
   * It rejects if a request is still running a second after `drainTimeout`; the store then closes when that one ends.
   */
  close(): Promise<void>;
}

/** For the store to close once the time for requests is up. */
const STORE_CLOSE_MS = 1000;

/** Resolves when the server answers requests. If it rejects, no port or file is left open. */
export async function startServer(options: ServerOptions = {}): Promise<Server> {
  const { data = DEFAULTS.data, host = DEFAULTS.host, ports = DEFAULTS.ports } = options;
  const { drainDelay = DEFAULTS.drainDelay, drainTimeout = DEFAULTS.drainTimeout } = options;
  assertAddresses(host, ports);
  assertInRange("readers", options.readers, READERS);
  assertInRange("drainDelay", drainDelay, SECONDS);
  assertInRange("drainTimeout", drainTimeout, SECONDS);
  if (options.rootSecret !== undefined) assertUsableSecret(options.rootSecret);
  const tlsFiles = certificateFiles(options.tlsCert, options.tlsKey);
  const certificate = tlsFiles && (await readCertificate(tlsFiles));
  const log = pino({ level: options.logLevel ?? "warn" }, logDestination());

  const { engine, rootSecret } = await openStore(data, options, log);
  let closed: Promise<void> | undefined;
  const respond = createResponder(engine, () => closed !== undefined, log);
  const timeouts = { ...DEFAULT_TIMEOUTS, drain: drainTimeout * 1000 };
  const upgrader = createGraphqlSockets({
    respond,
    senderOf: (header) => engine.senderOf(header),
    timeouts,
    log,
  });
  const listener = await listen({ host, ports, certificate, respond, upgrader, timeouts, log }).catch(
    async (error: unknown) => {
      await engine.close();
      throw error;
    },
  );

  async function reloadCertificate(): Promise<void> {
    if (!tlsFiles) throw new Error("The server was started without TLS.");
    try {
      const renewed = await readCertificate(tlsFiles);
      listener.renew(renewed);
      logCertificate(renewed, log);
    } catch (error) {
      log.error({ reason: (error as Error).message }, "The certificate was not reloaded");
      throw error;
    }
  }

  async function stop(): Promise<void> {
    log.info({ ...engine.load, drainDelay, drainTimeout }, "Stopping");
    if (drainDelay > 0) await sleep(drainDelay * 1000);
    engine.endStreams();
    try {
      await closeWithin(timeouts.drain + STORE_CLOSE_MS, listener, engine);
      log.info("Stopped");
    } catch (error) {
      log.error({ ...engine.load, reason: (error as Error).message }, "Did not stop cleanly");
      throw error;
    }
  }

  const { urls } = listener;
  if (certificate) logCertificate(certificate, log);
  log.info({ urls, data: describeData(data), node: process.version }, "Started");
  return { url: urls[0] ?? "", urls, rootSecret, reloadCertificate, close: () => (closed ??= stop()) };
}

function createResponder(engine: Engine, isDraining: () => boolean, log: Logger): Responder {
  const metrics = new Metrics();
  const routes = new Map([...createRoutes(engine), ...createOperationRoutes(engine, metrics, isDraining)]);
  return observed(withConsole(createRouter(routes, log)), routes, metrics, log);
}

function logCertificate({ leaf: { subject, validTo } }: Certificate, log: Logger): void {
  if (Date.parse(validTo) < Date.now()) log.warn({ subject, validTo }, "The certificate has expired");
  else log.info({ subject, validTo }, "Certificate loaded");
}

/** A request runs on after its connection is cut, and the store waits for it. */
function closeWithin(milliseconds: number, listener: Listener, engine: Engine): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new Error("The store was still in use when the time for stopping ran out.")),
      milliseconds,
    );
    listener
      .close()
      .finally(() => engine.close())
      .finally(() => clearTimeout(timer))
      .then(resolve, reject);
  });
}
