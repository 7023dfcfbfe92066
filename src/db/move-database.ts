import { Ref } from "../values/value";
import type { Database } from "./database";
import type { Document } from "./document";
import { QueryError } from "./errors";
import { NATIVE } from "./native";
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
  oldParent.remove(source.ref);
  moved.markChanged();
  moved.row.parent = newParent.id;
  return writeDocument(
    newParent,
    new Ref(newParent.id, NATIVE.databases, source.ref.id),
    null,
    source.fields,
  );
}
