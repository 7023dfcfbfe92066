import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import { ROOT_DATABASE } from "../../db/native";
import { type ApiRequest, type ApiResponse, refusal, textResponse } from "../messages";
import { type Api, Refusal, unauthorized } from "./api";

const FORBIDDEN = "Metrics take an admin secret of the root database.";

/** `/metrics`: status 200 says that the caller may see them. The figures themselves are the listener's. */
export class MetricsApi implements Api {
  run(_request: ApiRequest, gate: Gate): ApiResponse {
    if (gate.databaseId !== ROOT_DATABASE || gate.builtInRole !== "admin") throw new Refusal(403, FORBIDDEN);
    return textResponse(200, "");
  }

  answerError(error: unknown): ApiResponse | undefined {
    if (error instanceof AuthenticationError) return unauthorized("metrics", error.message);
    // Only the predicates of a user's roles run here, and no such caller is an admin.
    return error instanceof QueryError ? refusal("metrics", 403, FORBIDDEN) : undefined;
  }
}
