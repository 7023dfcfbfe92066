import { AuthenticationError, secretOf } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { capitalize, OLD_WORDS, QueryError } from "../../db/errors";
import { decodeText, NotTextError } from "../../import/decode-text";
import { IMPORT_MODES, type ImportMode, importSchema } from "../../import/import-schema";
import { excerpt, SdlError } from "../../import/sdl/problems";
import { type ApiRequest, type ApiResponse, textResponse } from "../messages";
import { type Api, checkSchemaPreview, Refusal } from "./api";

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
    if (error instanceof AuthenticationError) return textResponse(401, error.message);
    if (error instanceof SdlError || error instanceof NotTextError) return textResponse(400, error.message);
    if (!(error instanceof QueryError)) return undefined;
    return textResponse(
      error.code === "permission denied" ? 403 : 400,
      capitalize(error.describe(OLD_WORDS)),
    );
  }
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
