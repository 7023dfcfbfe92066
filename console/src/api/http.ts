import { JsonError, parseJson } from "@server/values/json";
import type { Value } from "@server/values/value";
import { scopedSecret } from "../state/session";

/** A refusal by the server, in words to show. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
    /** Where in the query, in the terms of FQL v4. */
    readonly position?: Value,
  ) {
    super(message);
  }
}

export interface Answer {
  readonly status: number;
  readonly text: string;
}

export type Headers = Readonly<Record<string, string>>;

/** A header holds bytes, and the names in a scope may be in any script. */
export function bearer(secret: string): Headers {
  return { authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(secret))}` };
}

export async function post(path: string, body: BodyInit, headers: Headers = {}): Promise<Answer> {
  const all = new globalThis.Headers({ ...bearer(scopedSecret()), ...headers });
  try {
    const response = await fetch(path, { method: "POST", body, headers: all, credentials: "omit" });
    return { status: response.status, text: await response.text() };
  } catch (cause) {
    throw new Error("The server cannot be reached. Check that it is running.", { cause });
  }
}

/** Integers stay exact and doubles stay doubles, which `JSON.parse` would not see to. */
export function jsonOf({ status, text }: Answer): Value {
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    const reason = error.isOverLimit ? `its ${error.message}` : "it is not JSON";
    throw new ApiError(`The answer, with status ${status}, cannot be shown: ${reason}.`, status);
  }
}
