import { AuthenticationError, secretOf } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { capitalize, OLD_WORDS, QueryError } from "../../db/errors";
import { decodeText, NotTextError } from "../../import/decode-text";
import { importAndReport } from "../../import/import-report";
import { IMPORT_MODES, type ImportMode, importSchema, storedSdl } from "../../import/import-schema";
import { excerpt, type Problem, SdlError } from "../../import/sdl/problems";
import { type ApiRequest, type ApiResponse, jsonResponse, textResponse } from "../messages";
import { type Api, booleanParameter, checkSchemaPreview, Refusal } from "./api";

const STATUSES: Partial<Record<string, number>> = { "permission denied": 403, "time out": 503 };

/** Undoes a dry run, and carries its answer out of the transaction. */
class DryRun extends Error {
  constructor(readonly answer: object) {
    super();
  }
}

/** `/import`. Tools test both the status and the text of its answers. */
export class ImportApi implements Api {
  run(request: ApiRequest, gate: Gate): ApiResponse {
    checkSchemaPreview(request, 400);
    const mode = modeOf(request);
    if (isMultipart(request)) {
      throw new Refusal(
        400,
        "The schema came as a multipart form. Send the SDL itself as the body of the request: " +
          "with curl, use --data-binary @schema.gql instead of -F.",
      );
    }
    gate.requireImportRights();
    if (isDryRun(request)) throw new DryRun(tryImport(request, gate, mode));
    gate.transaction.requireWrite();
    importSchema(gate, decodeText(request.body), mode);
    return textResponse(
      200,
      "Schema imported successfully.\n" +
        "Use the following HTTP header to connect to the FaunaDB GraphQL API:\n" +
        `{ "Authorization": "Bearer ${secretOf(request.headers.authorization)}" } `,
    );
  }

  answerError(error: unknown): ApiResponse | undefined {
    if (error instanceof DryRun) return jsonResponse(200, JSON.stringify(error.answer));
    if (error instanceof AuthenticationError) return textResponse(401, error.message);
    if (error instanceof SdlError || error instanceof NotTextError) return textResponse(400, error.message);
    if (!(error instanceof QueryError)) return undefined;
    return textResponse(STATUSES[error.code] ?? 400, capitalize(error.describe(OLD_WORDS)));
  }
}

/** Fauna ignored the parameters that it did not know, but a misspelt dry run must not go live. */
function isDryRun({ search }: ApiRequest): boolean {
  const parameters = new URLSearchParams(search);
  const misspelt = [...parameters.keys()].find((name) => name !== "dry_run" && /^dry/i.test(name));
  if (misspelt) throw new Refusal(400, `Unknown parameter '${excerpt(misspelt)}'. Did you mean dry_run?`);
  return booleanParameter("dry_run", parameters.get("dry_run") ?? "false");
}

/** A faulty SDL is found out before the first write, and so never waits for the writer. */
function tryImport({ body }: ApiRequest, gate: Gate, mode: ImportMode): object {
  const active = storedSdl(gate) ?? null;
  try {
    return { active, errors: [], changes: importAndReport(gate, decodeText(body), mode) };
  } catch (error) {
    return { active, errors: problemsOf(error), changes: [] };
  }
}

function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof SdlError) return error.problems;
  if (error instanceof NotTextError) return [{ message: error.message }];
  if (error instanceof QueryError && !(error.code in STATUSES))
    return [{ message: capitalize(error.describe(OLD_WORDS)) }];
  throw error;
}

function modeOf({ search }: ApiRequest): ImportMode {
  const given = new URLSearchParams(search).get("mode") ?? "";
  const mode = given === "" ? "merge" : IMPORT_MODES.find((each) => each === given);
  if (!mode)
    throw new Refusal(400, `Unknown import mode '${excerpt(given)}'. Use merge, replace or override.`);
  return mode;
}

/** By the body and not by the content type, which clients got wrong in every way. */
function isMultipart({ body }: ApiRequest): boolean {
  return /^\s*--.+\n(.+\n)*content-disposition:/i.test(
    Buffer.from(body.subarray(0, 1024)).toString().replaceAll("\r", ""),
  );
}
