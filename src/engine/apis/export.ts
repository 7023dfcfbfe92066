import { AuthenticationError } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import type { SnapshotAccess } from "../../auth/gate/export-access";
import { QueryError } from "../../db/errors";
import { collectionRef, NATIVE } from "../../db/native";
import { formatTime } from "../../values/time";
import { MIN_LONG, parseLong, Time } from "../../values/value";
import { DefinitionFiles } from "../export/definitions";
import { DocumentPrinter } from "../export/documents";
import { Names } from "../export/names";
import type { ExportPage, ExportStart } from "../export/protocol";
import { type ApiRequest, type ApiResponse, jsonResponse, refusal } from "../messages";
import { type Api, Refusal, unauthorized } from "./api";

const STATUSES = new Map([
  ["contended transaction", 409],
  ["time out", 503],
]);

/** `/export`: a first request takes a snapshot and gives the definitions, and later ones read its documents. */
export class ExportApi implements Api {
  run({ search }: ApiRequest, gate: Gate): ApiResponse {
    const parameters = new URLSearchParams(search);
    const answer = parameters.size === 0 ? start(gate) : page(gate, parameters);
    return jsonResponse(200, JSON.stringify(answer));
  }

  answerError(error: unknown): ApiResponse | undefined {
    if (error instanceof AuthenticationError) return unauthorized("export", "The secret is not accepted.");
    if (!(error instanceof QueryError)) return undefined;
    if (error.code === "permission denied")
      return refusal(
        "export",
        403,
        "Only an admin may export, and only documents and credentials are paged.",
      );
    return refusal("export", STATUSES.get(error.code) ?? 400, error.message);
  }
}

function start(gate: Gate): ExportStart {
  const snapshot = gate.exporting.takeSnapshot();
  const { files, warnings } = new DefinitionFiles(gate, new Names(snapshot));
  const collections = gate
    .definitions(NATIVE.collections)
    .map(({ ref, name }) => ({ id: Number(ref.id), name }));
  return {
    snapshot: tokenOf(snapshot),
    time: formatTime(Time.fromMicros(snapshot.mark.at)),
    files,
    collections: [...collections, { id: NATIVE.credentials, name: "Credential" }],
    warnings: [...warnings],
  };
}

function page(gate: Gate, parameters: URLSearchParams): ExportPage {
  const access = gate.exporting;
  const [, at, checkedAt] = /^(\d{1,16})-(\d{1,16})$/.exec(parameters.get("snapshot") ?? "") ?? [];
  if (!at) throw new Refusal(400, "The parameter `snapshot` must be that of the last answer.");
  const collection = Number(/^\d{1,15}$/.exec(parameters.get("collection") ?? "")?.[0]);
  if (!collection) throw new Refusal(400, "The parameter `collection` must be an id from the first answer.");
  const from = parseLong(parameters.get("from") ?? String(MIN_LONG));
  if (from === undefined)
    throw new Refusal(400, "The parameter `from` must be the `next` of the last answer.");

  const snapshot = access.resumeSnapshot({ at: Number(at), checkedAt: Number(checkedAt) });
  const { documents, next } = snapshot.page(collection, from);
  const names = new Names(snapshot);
  const printer = new DocumentPrinter(names);
  const lines = documents.map((document) => printer.line(document)).join("");
  const name = names.of(collectionRef(gate.databaseId, collection)) ?? "";
  return {
    snapshot: tokenOf(snapshot),
    lines,
    count: documents.length,
    next: next?.toString(),
    warnings: Array.from(printer.faults, (fault) => `Some document of ${name} holds ${fault}`),
  };
}

function tokenOf({ mark }: SnapshotAccess): string {
  return `${mark.at}-${mark.checkedAt}`;
}
