import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import { DIFF_FORMATS, type DiffFormat } from "../../import/fsl/diff";
import { FslError } from "../../import/fsl/item";
import { Schema, STALE_STAGE, StagingError } from "../../import/fsl/schema";
import { decodeFiles } from "../../import/fsl/upload";
import type { Source } from "../../udf/v10/syntax/source";
import { type ApiRequest, type ApiResponse, jsonResponse, refusal } from "../messages";
import { type Api, booleanParameter, Refusal, unauthorized } from "./api";

interface Call {
  readonly gate: Gate;
  readonly request: ApiRequest;
  readonly parameters: URLSearchParams;
  readonly schema: Schema;
}

interface Action {
  readonly method: ApiRequest["method"];
  readonly writes?: boolean;
  /** Returns the members of the answer besides `version`, if it has any. */
  readonly run: (call: Call) => object | undefined;
}

const FILE_PREFIX = "files/";

const LIST: Action = {
  method: "GET",
  run: ({ schema, parameters }) => ({
    files: schema.fileNames(flag(parameters, "staged")).map((filename) => ({ filename })),
  }),
};

const FILE: Action = {
  method: "GET",
  run({ schema, parameters, request: { path = "" } }) {
    const file = schema.file(decodePath(path.slice(FILE_PREFIX.length)), flag(parameters, "staged"));
    if (!file) throw new Refusal(404, "Not found");
    return { content: file.text };
  },
};

const DIFF: Action = {
  method: "POST",
  run(call) {
    const { gate, schema, parameters } = call;
    const format = formatOf(parameters) ?? "semantic";
    const files = filesOf(call);
    if (gate.schema.mayWrite) schema.validate(schema.plan(files));
    return { diff: schema.diff(files, format, flag(parameters, "staged")) };
  },
};

const UPDATE: Action = {
  method: "POST",
  writes: true,
  run(call) {
    const { schema, parameters } = call;
    const plan = schema.plan(filesOf(call));
    if (flag(parameters, "staged")) schema.stage(plan);
    else schema.push(plan);
    return undefined;
  },
};

const STATUS: Action = {
  method: "GET",
  run({ schema, parameters }) {
    const { status } = schema;
    const format = formatOf(parameters);
    if (!format) return { status };
    return {
      status,
      pending_summary: status === "failed" ? STALE_STAGE : "",
      diff: schema.stagedDiff(format),
    };
  },
};

function ending(step: "commit" | "abandon"): Action {
  return {
    method: "POST",
    writes: true,
    run({ schema }) {
      schema[step]();
      return undefined;
    },
  };
}

const ACTIONS = new Map([
  ["files", LIST],
  ["diff", DIFF],
  ["validate", DIFF],
  ["update", UPDATE],
  ...["", "staged/"].flatMap((prefix): [string, Action][] => [
    [`${prefix}status`, STATUS],
    [`${prefix}commit`, ending("commit")],
    [`${prefix}abandon`, ending("abandon")],
  ]),
]);

/** `/schema/1/*`: the schema as FSL files. */
export class SchemaApi implements Api {
  run(request: ApiRequest, gate: Gate): ApiResponse {
    const access = gate.schema;
    const { path = "", method, search } = request;
    const action = path.startsWith(FILE_PREFIX) ? FILE : ACTIONS.get(path);
    if (!action) throw new Refusal(404, "Not found");
    if (action.method !== method) throw new Refusal(405, "Method not allowed");
    if (action.writes) access.requireWrite();
    const parameters = new URLSearchParams(search);
    checkVersion(parameters, gate.schemaVersion);
    const answer = action.run({ gate, request, parameters, schema: new Schema(gate) });
    return jsonResponse(200, JSON.stringify({ version: gate.schemaVersion, ...answer }));
  }

  answerError(error: unknown): ApiResponse | undefined {
    if (error instanceof AuthenticationError) return unauthorized("schema", "Access token required");
    if (error instanceof FslError || error instanceof StagingError)
      return refusal("schema", 400, error.message);
    if (!(error instanceof QueryError)) return undefined;
    if (error.code === "permission denied") return refusal("schema", 403, "Access denied");
    const status = error.code === "time out" ? 503 : error.code === "contended transaction" ? 409 : 400;
    return refusal("schema", status, error.message);
  }
}

function flag(parameters: URLSearchParams, name: string, fallback = false): boolean {
  const value = parameters.get(name);
  return value === null ? fallback : booleanParameter(name, value);
}

function checkVersion(parameters: URLSearchParams, version: number): void {
  const given = parameters.get("version");
  if (flag(parameters, "force") || given === null) return;
  if (!/^\d+$/.test(given)) throw new Refusal(400, "The parameter `version` must be a whole number");
  if (Number(given) !== version) throw new Refusal(409, "Stale schema version provided");
}

function formatOf(parameters: URLSearchParams): DiffFormat | undefined {
  const given = parameters.get("format") ?? parameters.get("diff") ?? "false";
  if (given === "false") return undefined;
  const format = given === "true" ? "semantic" : DIFF_FORMATS.find((each) => each === given);
  if (!format) throw new Refusal(400, "The format of a diff must be semantic, summary or textual");
  return format;
}

function filesOf({ request: { upload }, parameters, schema }: Call): Source[] {
  // Taken for an empty schema, it would delete everything.
  if (!upload) throw new Refusal(400, "Request is not a valid multipart request");
  const files = decodeFiles(upload);
  return flag(parameters, "override", true) ? files : schema.completed(files);
}

function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw new Refusal(400, "The file's name is not properly URL-encoded");
  }
}
