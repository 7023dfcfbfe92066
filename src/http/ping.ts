import { jsonResponse, type ApiResponse } from "../engine/messages";
import type { HttpRequest } from "./request";

/** Fauna's scopes and their aliases. It took any other name to mean `node`. */
const SCOPES = new Map([
  ["write", "write"],
  ["global", "write"],
  ["read", "read"],
  ["local", "read"],
  ["all", "all"],
]);

export function ping(_request: HttpRequest, search: string): ApiResponse {
  const scope = SCOPES.get(new URLSearchParams(search).get("scope") ?? "write") ?? "node";
  return jsonResponse(200, JSON.stringify({ resource: `Scope ${scope} is OK` }));
}
