import { Clues } from "../udf/language-clues";
import { escapeControls, FqlParser, FqlSyntaxError, printResult, type Statement } from "../udf/v4/text";
import { valueAt, type Value } from "../values/value";
import { ConnectionError, type Client } from "./client";
import { LANGUAGES, type Language } from "./run-language";
import { asText, reportAt, reportErrors } from "./run-report";
import { reportSummary } from "./run-summary";
import { escapeLines } from "./standard-streams";

export type Outcome = "done" | "empty" | "failed" | "unreachable";

interface RunOptions {
  readonly firstLine?: number;
  readonly signal?: AbortSignal;
}

/** What FQL v10 says to a text that was meant as v4. */
const NOT_UNDERSTOOD = ["invalid_query", "unbound_variable", "invalid_function_invocation"];

/** Runs texts against one server. Results go to standard output, and all else to standard error. */
export class Session {
  private readonly parser = new FqlParser();

  /** @param file how messages name the text */
  constructor(
    private readonly client: Client,
    private language: Language,
    private readonly file?: string,
  ) {}

  /** False, and nothing changes, if there is no language of that name. */
  switchTo(name: string): boolean {
    const language = LANGUAGES.find((each) => each === name);
    if (language) this.language = language;
    return language !== undefined;
  }

  /** A text is sent in one language only: one that fails is never tried again in the other. */
  async run(text: string, options: RunOptions = {}): Promise<Outcome> {
    const clues = this.language === "v4" ? undefined : new Clues(text);
    if (clues && (this.language === "v10" || clues.isSurelyV10))
      return clues.isBlank ? "empty" : await this.runV10(text, options);
    let statements: Statement[];
    try {
      statements = this.parser.parse(text, options.firstLine);
    } catch (error) {
      if (!(error instanceof FqlSyntaxError)) throw error;
      if (clues?.isLikelyV10) return await this.runV10(text, options, clues.isMixed ? error : undefined);
      console.error(reportAt(this.file, error.location, `syntax error: ${error.message}`));
      if (clues?.isMixed && clues.parsesAsV10())
        console.error("This was read as FQL v4. For FQL v10, use --language v10, or .v10 in the shell.");
      return "failed";
    }
    return await this.runV4(statements, options);
  }

  /** All of the text is one transaction. */
  private runV10(text: string, { firstLine, signal }: RunOptions, asV4?: FqlSyntaxError): Promise<Outcome> {
    return this.ifReachable(async () => {
      const result = await this.client.queryV10(text, signal);
      if (result.summary) console.error(reportSummary(result.summary, this.file, firstLine));
      if ("data" in result) console.log(escapeLines(result.data));
      else reportV10Error(result.error, result.summary !== "", asV4);
      this.explain(result.explanation);
      return "data" in result ? "done" : "failed";
    });
  }

  /** Runs each statement as its own transaction, until one fails. */
  private async runV4(statements: readonly Statement[], { signal }: RunOptions): Promise<Outcome> {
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

  private send(statement: Statement, signal: AbortSignal | undefined): Promise<Outcome> {
    return this.ifReachable(async () => {
      const result = await this.client.query(statement.expression, signal);
      if ("errors" in result) console.error(reportErrors(this.file, statement, result.errors));
      else console.log(printResult(result.resource));
      this.explain(result.explanation);
      return "errors" in result ? "failed" : "done";
    });
  }

  explain(explanation: Value | undefined): void {
    if (explanation !== undefined) console.error(`explanation: ${printResult(explanation)}`);
    else if (this.client.explains)
      console.error("No explanation: it takes an admin key, which may be scoped to a role or a document.");
  }

  private async ifReachable(work: () => Promise<Outcome>): Promise<Outcome> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof ConnectionError)) throw error;
      console.error(`error: ${error.message}`);
      return "unreachable";
    }
  }
}

/** @param asV4 why the text is not FQL v4, if it may have been meant as that */
function reportV10Error(error: Value, isInSummary: boolean, asV4: FqlSyntaxError | undefined): void {
  const code = asText(valueAt(error, "code"));
  const abort = valueAt(error, "abort");
  if (!isInSummary) console.error(escapeControls(`error: ${code}: ${asText(valueAt(error, "message"))}`));
  if (abort !== undefined) console.error(escapeLines(`abort: ${asText(abort)}`));
  if (asV4 && NOT_UNDERSTOOD.includes(code)) {
    const note = `This was run as FQL v10. As FQL v4, line ${asV4.location.line} has a fault: ${asV4.message}`;
    console.error(escapeControls(note));
  }
}
