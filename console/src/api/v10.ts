import { wireJson } from "@server/udf/v4/text";
import { fields, type Value, valueAt } from "@server/values/value";
import { TextError } from "../fql/build";
import { listAt, textAt, textOf } from "../fql/values";
import { ApiError, type Headers, jsonOf, post } from "./http";
import type { Outcome } from "./v4";

type Arguments = Record<string, Value>;

export async function sendV10(
  query: string,
  args: Arguments,
  headers: Headers,
): Promise<Outcome<Value> & { summary: string; abort: Value | undefined }> {
  const answer = await post("/query/1", wireJson(fields({ query, arguments: fields(args) })), headers);
  const body = jsonOf(answer);
  const error = valueAt(body, "error");
  const rest = {
    explanation: valueAt(body, "explanation"),
    summary: textAt(body, "summary"),
    abort: valueAt(error, "abort"),
  };
  if (error === undefined) return { result: valueAt(body, "data") ?? null, ...rest };
  const failures = listAt(error, "constraint_failures").map((failure) => {
    const [path] = listAt(failure, "paths");
    return (path ? `${listAt(path).map(textOf).join(".")}: ` : "") + textAt(failure, "message");
  });
  return { error: new ApiError([textAt(error, "message"), ...failures].join("\n"), answer.status), ...rest };
}

/** Arguments and the result are in the tagged format. An `abort` with a text fails with that text. */
export async function v10(query: string, args: Arguments): Promise<Value> {
  const outcome = await sendV10(query, args, { "x-format": "tagged" });
  if (!outcome.error) return outcome.result;
  const { error, abort } = outcome;
  if (typeof abort === "string") throw new ApiError(abort, error.status);
  const [, reason, line, column] = /^error: (.*)\nat \*body\*:(\d+):(\d+)$/m.exec(error.message) ?? [];
  if (reason !== undefined) throw new TextError(reason, Number(line), Number(column));
  // The lines that underline a fault make sense only in a font of fixed width.
  throw new ApiError(error.message.replace(/\n[ \d]* \|.*/g, ""), error.status);
}
