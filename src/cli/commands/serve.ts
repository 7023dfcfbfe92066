import { setFlagsFromString } from "node:v8";
import { Command, InvalidArgumentError, Option } from "commander";
import { banner } from "../banner";
import { ROOT_SECRET_VARIABLE } from "../root-secret";
import { DEFAULTS, isPort, LOG_LEVELS, READERS, SECONDS, type LogLevel, type Range } from "../settings";

interface Flags {
  readonly data: string;
  readonly port: readonly number[];
  readonly host: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly readers?: number;
  readonly drainDelay: number;
  readonly drainTimeout: number;
  readonly logLevel: LogLevel;
  readonly allowPrivateJwks?: true;
}

// Commander would take any value of a flag's variable for true, "false" included.
const PRIVATE_JWKS_VARIABLE = "REWILD_ALLOW_PRIVATE_JWKS";

/** Left alone, V8 lets each thread's heap grow to four times what is in use before it collects. */
const HEAP_GROWTH_PERCENT = 30;

// The secret has no flag, because other users of a machine can read a process's arguments.
const SECRET_HELP = `
The root secret is read from ${ROOT_SECRET_VARIABLE}. Without it, the first start
makes a random one and keeps it in the data folder.`;

export function serveCommand(): Command {
  return new Command("serve")
    .description("run the server until it gets SIGTERM or SIGINT")
    .addOption(
      new Option("--data <location>", "where to keep the data: a folder, a postgres:// URL or :memory:")
        .env("REWILD_DATA")
        .default(DEFAULTS.data),
    )
    .addOption(
      new Option("--port <number>", "a port to serve on; repeat it or use commas for several")
        .env("REWILD_PORT")
        .default(DEFAULTS.ports, DEFAULTS.ports.join(","))
        .argParser(addPorts),
    )
    .addOption(
      new Option("--host <address>", "the address to listen on").env("REWILD_HOST").default(DEFAULTS.host),
    )
    .addOption(
      new Option(
        "--tls-cert <file>",
        "serve TLS with this PEM certificate and chain; SIGHUP reads it again",
      ).env("REWILD_TLS_CERT"),
    )
    .addOption(new Option("--tls-key <file>", "the certificate's private key").env("REWILD_TLS_KEY"))
    .addOption(
      new Option("--readers <count>", "threads that read; unless set, one for each core, from 2 to 8")
        .env("REWILD_READERS")
        .argParser(numberIn(READERS)),
    )
    .addOption(
      new Option("--drain-delay <seconds>", "when stopping, how long to go on serving with /ready at 503")
        .env("REWILD_DRAIN_DELAY")
        .default(DEFAULTS.drainDelay)
        .argParser(numberIn(SECONDS)),
    )
    .addOption(
      new Option("--drain-timeout <seconds>", "after that, how long requests in flight get to finish")
        .env("REWILD_DRAIN_TIMEOUT")
        .default(DEFAULTS.drainTimeout)
        .argParser(numberIn(SECONDS)),
    )
    .addOption(
      new Option("--log-level <level>", "the least severe level to log; debug shows every request")
        .env("REWILD_LOG_LEVEL")
        .choices(LOG_LEVELS)
        .default(DEFAULTS.logLevel),
    )
    .option(
      "--allow-private-jwks",
      `let a jwks_uri be plain http or a private address (env: ${PRIVATE_JWKS_VARIABLE}=true)`,
    )
    .addHelpText("after", SECRET_HELP)
    .action(serve);
}

function addPorts(list: string, earlier: readonly number[]): readonly number[] {
  const ports = list.split(",").map((text) => (/^\d+$/.test(text.trim()) ? Number(text) : NaN));
  if (!ports.every(isPort)) throw new InvalidArgumentError("A port is a whole number from 0 to 65535.");
  return earlier === DEFAULTS.ports ? ports : [...earlier, ...ports];
}

function numberIn(range: Range): (text: string) => number {
  return (text) => {
    const value = /^\d+(\.\d+)?$/.test(text.trim()) ? Number(text) : NaN;
    if (!range.includes(value)) throw new InvalidArgumentError(`It must be ${range.description}.`);
    return value;
  };
}

async function serve({ port, ...flags }: Flags): Promise<void> {
  const stopRequested = stopSignal();
  const rootSecret = process.env[ROOT_SECRET_VARIABLE];
  const allowPrivateJwks =
    flags.allowPrivateJwks ?? ["true", "1"].includes(process.env[PRIVATE_JWKS_VARIABLE] ?? "");
  // Loaded only now, since the other commands have no use for a server.
  const { startServer } = await import("../../index.js");
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
  const server = await startServer({ ...flags, ports: port, rootSecret, allowPrivateJwks });
  const { data, tlsCert } = flags;
  // A failure has been logged, and the old certificate is still in use.
  if (tlsCert !== undefined)
    process.on("SIGHUP", () => void server.reloadCertificate().catch(() => undefined));
  console.log(banner(server, { data, tlsCert, secretIsFromEnvironment: rootSecret !== undefined }));
  await stopRequested;
  // The cause has been logged. Only exiting ends a request that is still running, and the store undoes it.
  await server.close().catch(() => process.exit(1));
}

/** The handlers stay on: under `npm start`, one Ctrl-C arrives twice, from the terminal and from npm. */
function stopSignal(): Promise<unknown> {
  return new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
}
