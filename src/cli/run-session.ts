import { FqlParser, FqlSyntaxError, printResult, type Statement } from "../udf/v4/text";
import { ConnectionError, type Client } from "./client";
import { reportAt, reportErrors } from "./run-report";

export type Outcome = "done" | "empty" | "failed" | "unreachable";

/** Runs texts against one server. Results go to standard output and failures to standard error. */
export class Session {
  private readonly parser = new FqlParser();

  /** @param file how messages name the text */
  constructor(
    private readonly client: Client,
    private readonly file?: string,
  ) {}

  /** Parses all of the text, then runs each statement as its own transaction, until one fails. */
  async run(
    text: string,
    { firstLine, signal }: { firstLine?: number; signal?: AbortSignal } = {},
  ): Promise<Outcome> {
    let statements: Statement[];
    try {
      statements = this.parser.parse(text, firstLine);
    } catch (error) {
      if (!(error instanceof FqlSyntaxError)) throw error;
      console.error(reportAt(this.file, error.location, `syntax error: ${error.message}`));
      return "failed";
    }
    for (const [index, statement] of statements.entries()) {
      const outcome = await this.send(statement, signal);
      if (outcome === "done") continue;
      if (statements.length > 1 && (outcome === "failed" || index > 0)) {
        const earlier = index > 0 ? " Those before it took effect." : "";
        console.error(
          `Stopped at statement ${index + 1} of ${statements.length}, on line ${statement.line}.${earlier}`,
        );
      }
      return outcome;
    }
    return statements.length > 0 ? "done" : "empty";
  }

  private async send(statement: Statement, signal: AbortSignal | undefined): Promise<Outcome> {
    try {
      const result = await this.client.query(statement.expression, signal);
      if ("errors" in result) {
        console.error(reportErrors(this.file, statement, result.errors));
        return "failed";
      }
      console.log(printResult(result.resource));
      return "done";
    } catch (error) {
      if (!(error instanceof ConnectionError)) throw error;
      console.error(`error: ${error.message}`);
      return "unreachable";
    }
  }
}

export const STANDARD_INPUT = "<stdin>";

/** So that `rewild run setup.fql | head` does not stop halfway through its writes. */
export function outliveOutputReader(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    console.error(`error: Cannot write a result: ${error.message}`);
    process.exitCode = 1;
  });
}
