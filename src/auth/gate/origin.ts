import type { Database } from "../../db/database";
import type { Document } from "../../db/document";
import { NATIVE } from "../../db/native";
import type { Dialect } from "../../db/writes";
import { fields, Ref } from "../../values/value";

/**
 * A push of schema files deletes only what FQL v10 made. A function's body shows its language, but nothing in a
 * collection or an empty role does, so the store keeps a record of it.
 */

const RECORDED: readonly number[] = [NATIVE.collections, NATIVE.roles, NATIVE.accessProviders];

/** Added to a definition's id, which other settings take as it is. It is part of the storage format. */
const ID_OFFSET = 2n ** 48n;

function recordRef({ database, id }: Ref): Ref {
  return new Ref(database, NATIVE.settings, ID_OFFSET + id);
}

export function isFromV10(database: Database, { ref, fields }: Document): boolean {
  if (ref.collection === NATIVE.functions) return typeof fields.get("body") === "string";
  return RECORDED.includes(ref.collection) && database.get(recordRef(ref)) !== null;
}

/** A role or a provider passes to FQL v10 when that rewrites it. A collection holds documents, so it never does. */
export function recordOrigin(
  database: Database,
  previous: Document | null,
  document: Document,
  dialect: Dialect,
): void {
  const { ref } = document;
  if (dialect !== "v10" || !RECORDED.includes(ref.collection) || isFromV10(database, document)) return;
  if (!previous || ref.collection !== NATIVE.collections)
    database.put(recordRef(ref), fields({ origin: dialect }));
}

export function forgetOrigin(database: Database, document: Document): void {
  if (RECORDED.includes(document.ref.collection) && isFromV10(database, document))
    database.remove(recordRef(document.ref));
}
