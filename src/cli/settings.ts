import { describeLocation, IN_MEMORY, locationOf } from "../db/location";

/** What `startServer` and `rewild serve` share: defaults, and checks that need no disk or network. */

export const LOG_LEVELS = ["trace", "debug", "info", "warn", "error", "fatal", "silent"] as const;

export type LogLevel = (typeof LOG_LEVELS)[number];

export const DEFAULTS = {
  data: "./data",
  // Fauna's local container served FQL on the first and GraphQL on the second.
  ports: [8443, 8084],
  host: "127.0.0.1",
  logLevel: "info",
  drainDelay: 0,
  // Below the 10 seconds that container runtimes allow before they kill.
  drainTimeout: 8,
} as const;

/** The numbers that a setting takes, and how to say so. */
export interface Range {
  readonly includes: (value: number) => boolean;
  readonly description: string;
}

export const READERS: Range = {
  includes: (count) => Number.isInteger(count) && count >= 0 && count <= 64,
  description: "a whole number from 0 to 64",
};

export const SECONDS: Range = {
  includes: (seconds) => Number.isFinite(seconds) && seconds >= 0 && seconds <= 3600,
  description: "a number of seconds from 0 to 3600",
};

export function assertInRange(name: string, value: number | undefined, range: Range): void {
  if (value !== undefined && !range.includes(value))
    throw new Error(`The option ${name} must be ${range.description}.`);
}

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

/** For people and logs. It shows no password. */
export function describeData(data: string): string {
  return data === IN_MEMORY ? "in memory, lost when the server stops" : describeLocation(locationOf(data));
}
