import type { Gate } from "../auth/gate";
import type { Document } from "../db/document";
import { NATIVE } from "../db/native";
import { GENERATED_KINDS, type ImportMode, importSchema } from "./import-schema";

export interface ImportChange {
  readonly kind: string;
  readonly name: string;
  /**
   * `adopt` takes over a definition that no import made, and `release` leaves one in place but out of the schema.
   * `recreate` deletes one and makes it anew, empty.
   */
  readonly action: "create" | "keep" | "adopt" | "release" | "recreate" | "delete";
}

const KIND_NAMES = new Map<number, string>([
  [NATIVE.collections, "collection"],
  [NATIVE.indexes, "index"],
  [NATIVE.functions, "function"],
]);

/** Imports an SDL, and tells what became of each definition that it touched. */
export function importAndReport(gate: Gate, source: string, mode: ImportMode): ImportChange[] {
  const byName = (kind: number): Map<string, Document> =>
    new Map(gate.definitions(kind).map((definition) => [definition.name, definition]));
  const earlier = GENERATED_KINDS.map((kind) => ({ kind, before: byName(kind) }));
  importSchema(gate, source, mode);
  return earlier
    .flatMap(({ kind, before }) => {
      const after = byName(kind);
      return [...new Set([...before.keys(), ...after.keys()])].sort().flatMap((name) => {
        const action = actionOf(before.get(name), after.get(name));
        return action ? [{ kind: KIND_NAMES.get(kind) ?? "", name, action }] : [];
      });
    })
    .sort((a, b) => a.kind.localeCompare(b.kind));
}

function actionOf(before?: Document, after?: Document): ImportChange["action"] | undefined {
  if (!before) return "create";
  if (!after) return "delete";
  if (!before.ref.equals(after.ref)) return "recreate";
  if (after.data.has("gql")) return before.data.has("gql") ? "keep" : "adopt";
  return before.data.has("gql") ? "release" : undefined;
}
