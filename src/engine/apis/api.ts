import type { Gate } from "../../auth/gate";
import type { Transaction } from "../../db/transaction";
import { type ApiRequest, type ApiResponse, jsonResponse, refusal, type Route } from "../messages";

/** One of the APIs that the engine serves. */
export interface Api {
  /** Runs inside the caller's transaction, which is undone if it throws. It may be run twice for one request. */
  run(request: ApiRequest, gate: Gate): ApiResponse;

  /** The answer to what `run` or authentication threw, or undefined if the fault is ours. */
  answerError(
    error: unknown,
    request: ApiRequest,
    transaction: Transaction | undefined,
  ): ApiResponse | undefined;

  /** For an API that answers with JSON objects: the member that carries an explanation of denials. */
  explanationMember?(json: string): string;
}

/** The request as a whole is unfit. It is answered in the error format of its route. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** For the routes whose errors are a message alone. */
export function unauthorized(route: Route, message: string): ApiResponse {
  return jsonResponse(401, refusal(route, 401, message).body, { "www-authenticate": "Bearer" });
}

/** A misspelt value is refused, since `staged=ture` must not go live. */
export function booleanParameter(name: string, value: string): boolean {
  if (value !== "true" && value !== "false")
    throw new Refusal(400, `The parameter \`${name}\` must be true or false`);
  return value === "true";
}

const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** Decoding bad bytes leniently would store other text than the caller meant. */
export function bodyText({ body }: ApiRequest): string {
  try {
    return UTF8.decode(body);
  } catch {
    throw new Refusal(400, "Request body is not valid UTF-8.");
  }
}

const PREVIEW_CODES = ["", "partial-update-mutation"];

/** The one feature that had a preview code is always on. */
export function checkSchemaPreview({ headers }: ApiRequest, status: number): void {
  const codes = headers["x-schema-preview"]?.split(",").map((code) => code.trim());
  const unknown = codes?.find((code) => !PREVIEW_CODES.includes(code));
  if (unknown !== undefined) throw new Refusal(status, `Invalid schema preview code: ${unknown}.`);
}
