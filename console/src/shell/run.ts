import { Clues } from "@server/udf/language-clues";
import { FqlParser, FqlSyntaxError, type Location, printResult, type Statement } from "@server/udf/v4/text";
import type { Value } from "@server/values/value";
import type { Language } from "../api/definitions";
import { sendV10 } from "../api/v10";
import { sendV4 } from "../api/v4";
import { textOf } from "../fql/values";
import { actorHeaders } from "../run-as/actor";
import { asError } from "../state/load";

/** The outcome of one transaction. */
export interface Output {
  readonly result?: string;
  readonly fault?: string;
  /** What `log` and `dbg` wrote. */
  readonly log?: string;
  readonly explanation?: Value;
}

export interface Run {
  readonly language: Language;
  readonly outputs: readonly Output[];
}

/** It keeps the names that `const` declares. */
const parser = new FqlParser();

/** Tells the language as `rewild shell` does. A text that fails in one is never tried again in the other. */
export async function runText(text: string, choice: Language | "auto"): Promise<Run> {
  const clues = choice === "auto" ? new Clues(text) : undefined;
  if (choice === "v10" || clues?.isSurelyV10) return await runV10(text);
  let statements: Statement[];
  try {
    statements = parser.parse(text);
  } catch (error) {
    if (!(error instanceof FqlSyntaxError)) throw error;
    if (clues?.isLikelyV10) return await runV10(text);
    return { language: "v4", outputs: [{ fault: pointAt(error.location, error.message) }] };
  }
  const outputs: Output[] = [];
  for (const statement of statements) {
    const output = await runStatement(statement).catch(unreachable);
    const stops = output.fault !== undefined && statements.length > 1;
    const note = `\nStopped at statement ${outputs.length + 1} of ${statements.length}.`;
    outputs.push(stops ? { ...output, fault: output.fault + note } : output);
    if (stops) break;
  }
  return { language: "v4", outputs };
}

async function runStatement(statement: Statement): Promise<Output> {
  const outcome = await sendV4(statement.expression, actorHeaders());
  const { error, explanation } = outcome;
  if (error) return { fault: pointAt(statement.locate(error.position), error.message), explanation };
  return { result: printResult(outcome.result), explanation };
}

async function runV10(text: string): Promise<Run> {
  const send = async (): Promise<Output> => {
    const outcome = await sendV10(text, {}, { ...actorHeaders(), "x-format": "decorated" });
    const { error, summary, abort, explanation } = outcome;
    if (!error) return { result: textOf(outcome.result), log: summary, explanation };
    return {
      fault: (summary || error.message) + (abort === undefined ? "" : `\nabort: ${textOf(abort)}`),
      explanation,
    };
  };
  return { language: "v10", outputs: [await send().catch(unreachable)] };
}

function unreachable(thrown: unknown): Output {
  return { fault: asError(thrown).message };
}

const EXCERPT_WIDTH = 80;

function pointAt({ line, column, lineText }: Location, message: string): string {
  const start = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const excerpt = lineText.slice(start, start + EXCERPT_WIDTH).replaceAll("\t", " ");
  return `${message}\n${line} | ${excerpt}\n${" ".repeat(String(line).length)} | ${" ".repeat(column - 1 - start)}^`;
}
