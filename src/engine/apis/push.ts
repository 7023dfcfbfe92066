import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import { FslError } from "../../import/fsl/item";
import { StagingError } from "../../import/fsl/schema";
import { Push } from "../../import/project/push";
import { readProject } from "../../import/project/read-project";
import { type ApiRequest, type ApiResponse, jsonResponse, refusal } from "../messages";
import { type Api, booleanParameter, Refusal, unauthorized } from "./api";

const FLAGS = ["dry_run", "allow_data_loss", "seed"] as const;
type Flag = (typeof FLAGS)[number];

/** Undoes a push that is not to last, and carries the answer out of its transaction. */
class Undone extends Error {
  constructor(readonly response: ApiResponse) {
    super();
  }
}

/** `/push`: a project's files, applied as one transaction. */
export class PushApi implements Api {
  run({ upload, search }: ApiRequest, gate: Gate): ApiResponse {
    gate.schema.requireWrite();
    const flags = flagsOf(search);
    if (!upload) throw new Refusal(400, "Request is not a valid multipart request");
    const project = readProject(upload);
    if (project.sdl.length + project.fsl.length + project.steps.length === 0)
      throw new Refusal(400, "There is nothing to push: no GraphQL type, no .fsl file and no FQL statement.");

    const report = new Push(gate, project).run();
    const unsaved = { ...report, secrets: [] };
    if (flags.has("dry_run") || report.changes.length === 0)
      throw new Undone(jsonResponse(200, JSON.stringify(unsaved)));
    const missing = [
      ...(report.losses.length > 0 && !flags.has("allow_data_loss") ? ["allow_data_loss"] : []),
      ...(report.duplicates.length > 0 && !flags.has("seed") ? ["seed"] : []),
    ];
    if (missing.length === 0) return jsonResponse(200, JSON.stringify(report));
    const message = `Nothing was changed. This push needs ${missing.map((flag) => `${flag}=true`).join(" and ")}.`;
    throw new Undone(jsonResponse(409, JSON.stringify({ error: { message }, ...unsaved })));
  }

  answerError(error: unknown): ApiResponse | undefined {
    if (error instanceof Undone) return error.response;
    if (error instanceof AuthenticationError) return unauthorized("push", "Access token required");
    if (error instanceof FslError || error instanceof StagingError)
      return refusal("push", 400, error.message);
    if (!(error instanceof QueryError)) return undefined;
    if (error.code === "permission denied") return refusal("push", 403, "A push takes an admin's secret.");
    const reasons = error.failures.map(({ description }) => description);
    return refusal("push", error.code === "time out" ? 503 : 400, [error.message, ...reasons].join(" "));
  }
}

/** Anything misspelt is refused, since `dryrun=true` must not go live. */
function flagsOf(search: string | undefined): Set<Flag> {
  const flags = new Set<Flag>();
  for (const [name, value] of new URLSearchParams(search)) {
    const flag = FLAGS.find((each) => each === name);
    if (!flag) throw new Refusal(400, `The parameters of a push are ${FLAGS.join(", ")}`);
    if (booleanParameter(flag, value)) flags.add(flag);
  }
  return flags;
}
