/** What `startServer` and `rewild serve` share: defaults, and checks that need no disk or network. */

export const LOG_LEVELS = ["trace", "debug", "info", "warn", "error", "fatal", "silent"] as const;

export type LogLevel = (typeof LOG_LEVELS)[number];

export const IN_MEMORY = ":memory:";

export const DEFAULTS = {
  data: "./data",
  // Fauna's local container served FQL on the first and GraphQL on the second.
  ports: [8443, 8084],
  host: "127.0.0.1",
  logLevel: "info",
} as const;

export function isPort(port: number): boolean {
  return Number.isInteger(port) && port >= 0 && port <= 65535;
}

export function assertAddresses(host: string, ports: readonly number[]): void {
  // Node takes an empty host to mean every address, so an unset shell variable would publish the server.
  if (host === "") throw new Error("The host must not be empty. Use 0.0.0.0 to listen on every address.");
  const repeated = ports.find((port, index) => port !== 0 && ports.indexOf(port) < index);
  if (repeated !== undefined) throw new Error(`Port ${repeated} is given twice.`);
  if (ports.length === 0 || !ports.every(isPort)) {
    throw new Error("The ports must be one or more whole numbers from 0 to 65535.");
  }
}
