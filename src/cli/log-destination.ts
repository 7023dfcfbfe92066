import { destination, type DestinationStream } from "pino";

/**
 * Standard error. A line that cannot be written, as on a full disk, is dropped. Left to itself, pino's stream would
 * throw, and keep every line from then on in memory.
 */
export function logDestination(): DestinationStream {
  const open = (): DestinationStream =>
    destination({ dest: 2, sync: true }).on("error", () => (stream = open()));
  let stream = open();
  return { write: (line) => stream.write(line) };
}
