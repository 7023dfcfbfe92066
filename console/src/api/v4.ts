import { wireJson } from "@server/udf/v4/text";
import { type Value, valueAt } from "@server/values/value";
import { listAt, textAt, textOf } from "../fql/values";
import { ApiError, type Headers, jsonOf, post } from "./http";

export type Outcome<T> = { readonly explanation: Value | undefined } & (
  { readonly result: T; readonly error?: undefined } | { readonly error: ApiError }
);

export async function sendV4(expression: Value, headers?: Headers): Promise<Outcome<Value>> {
  const answer = await post("/", wireJson(expression), { "x-faunadb-api-version": "4", ...headers });
  const body = jsonOf(answer);
  const explanation = valueAt(body, "explanation");
  const errors = listAt(body, "errors");
  if (answer.status < 300) return { result: valueAt(body, "resource") ?? null, explanation };
  const message = errors.flatMap(describe).join("\n");
  return { error: new ApiError(message, answer.status, valueAt(errors[0], "position")), explanation };
}

/** @throws ApiError */
export async function v4(expression: Value, headers?: Headers): Promise<Value> {
  const outcome = await sendV4(expression, headers);
  if (outcome.error) throw outcome.error;
  return outcome.result;
}

/** The error, then the fields that were refused and what went wrong inside a function. */
function describe(error: Value): string[] {
  const field = listAt(error, "field").map(textOf).join(".");
  return [
    (field && `${field}: `) + textAt(error, "description"),
    ...[...listAt(error, "failures"), ...listAt(error, "cause")].flatMap(describe),
  ];
}
