import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import { loadBatch } from "../../import/data/load-batch";
import { type LoadOptions, PENDING } from "../../import/data/protocol";
import { type ApiRequest, type ApiResponse, jsonResponse, refusal } from "../messages";
import { type Api, booleanParameter, Refusal, unauthorized } from "./api";

/** `/load`: one batch of records, as one transaction. */
export class LoadApi implements Api {
  run(request: ApiRequest, gate: Gate): ApiResponse {
    if (gate.builtInRole !== "admin") throw new Refusal(403, "Loading data takes an admin key.");
    const options = optionsOf(request);
    gate.transaction.requireWrite();
    const { buffer, byteOffset, byteLength } = request.body;
    const report = loadBatch(gate, Buffer.from(buffer, byteOffset, byteLength), options);
    return jsonResponse(200, JSON.stringify(report));
  }

  answerError(error: unknown): ApiResponse | undefined {
    if (error instanceof AuthenticationError) return unauthorized("load", error.message);
    if (!(error instanceof QueryError)) return undefined;
    return refusal("load", error.code === "time out" ? 503 : 400, error.message);
  }
}

function optionsOf({ search }: ApiRequest): LoadOptions {
  const parameters = new URLSearchParams(search);
  const flag = (name: string): boolean => booleanParameter(name, parameters.get(name) ?? "false");
  const given = parameters.get("pending");
  const pending = PENDING.find((each) => each === given);
  if (given !== null && !pending)
    throw new Refusal(400, `The parameter \`pending\` must be ${PENDING.join(" or ")}`);
  return { replace: flag("replace"), skipConstraints: flag("skip_constraints"), pending };
}
