import { Command, InvalidArgumentError, Option } from "commander";
import { banner } from "../banner";
import { ROOT_SECRET_VARIABLE } from "../root-secret";
import { DEFAULTS, isPort, LOG_LEVELS, type LogLevel } from "../settings";

interface Flags {
  readonly data: string;
  readonly port: readonly number[];
  readonly host: string;
  readonly logLevel: LogLevel;
  readonly allowPrivateJwks?: true;
}

// Commander would take any value of a flag's variable for true, "false" included.
const PRIVATE_JWKS_VARIABLE = "REWILD_ALLOW_PRIVATE_JWKS";

// The secret has no flag, because other users of a machine can read a process's arguments.
const SECRET_HELP = `
The root secret is read from ${ROOT_SECRET_VARIABLE}. Without it, the first start
makes a random one and keeps it in the data folder.`;

export function serveCommand(): Command {
  return new Command("serve")
    .description("run the server until it gets SIGTERM or SIGINT")
    .addOption(
      new Option("--data <folder>", "where to keep the data, or :memory:")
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
      new Option("--log-level <level>", "the least severe level to log")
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

async function serve({ data, port, host, logLevel, ...flags }: Flags): Promise<void> {
  const stopRequested = stopSignal();
  const rootSecret = process.env[ROOT_SECRET_VARIABLE];
  const allowPrivateJwks =
    flags.allowPrivateJwks ?? ["true", "1"].includes(process.env[PRIVATE_JWKS_VARIABLE] ?? "");
  // Loaded only now, since the other commands have no use for a server.
  const { startServer } = await import("../../index.js");
  const server = await startServer({ data, ports: port, host, rootSecret, logLevel, allowPrivateJwks });
  console.log(banner(server, { data, secretIsFromEnvironment: rootSecret !== undefined }));
  await stopRequested;
  await server.close();
}

/** The handlers stay on: under `npm start`, one Ctrl-C arrives twice, from the terminal and from npm. */
function stopSignal(): Promise<unknown> {
  return new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
}
