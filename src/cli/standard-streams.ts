import { escapeControls } from "../udf/v4/text";

/** Its name in messages. */
export const STANDARD_INPUT = "<stdin>";

/** So that `rewild run setup.fql | head` does not stop halfway through its writes. */
export function outliveOutputReader(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    console.error(`error: Cannot write a result: ${error.message}`);
    process.exitCode = 1;
  });
}

/** Text of several lines that cannot steer a terminal. */
export function escapeLines(text: string): string {
  return text.split("\n").map(escapeControls).join("\n");
}
