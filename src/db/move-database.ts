import { Ref } from "../values/value";
import type { Database } from "./database";
import type { Document } from "./document";
import { QueryError } from "./errors";
import { BUILT_IN_INDEXES } from "./indexes/definition";
import { findByTerm } from "./indexes/lookup";
import { alreadyExists, NATIVE } from "./native";
import { writeDocument } from "./writes";

/** Makes one database the child of another. Both are given by their documents; returns the new one. */
export function moveDatabase(oldParent: Database, source: Document, destination: Document): Document {
  const { transaction } = oldParent;
  const moved = transaction.database(Number(source.ref.id)) as Database;
  const newParent = transaction.database(Number(destination.ref.id)) as Database;
  if (newParent.isWithin(moved.id)) {
    throw new QueryError(
      "move database error",
      `Cannot move database '${source.name}' into parent '${destination.name}': ` +
        "Cannot move database from ancestor to descendant.",
    );
  }
  const keys = findByTerm(oldParent, BUILT_IN_INDEXES.keysByDatabase, source.ref);
  oldParent.remove(source.ref);
  moved.markChanged();
  moved.row.parent = newParent.id;
  const document = writeDocument(
    newParent,
    new Ref(newParent.id, NATIVE.databases, source.ref.id),
    null,
    source.fields,
  );
  // The parent holds the keys to a database, so they move with it.
  for (const key of keys) {
    const ref = new Ref(newParent.id, NATIVE.keys, key.ref.id);
    if (newParent.get(ref)) throw alreadyExists(NATIVE.keys);
    oldParent.remove(key.ref);
    newParent.put(ref, new Map(key.fields).set("database", document.ref));
  }
  return document;
}
