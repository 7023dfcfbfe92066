import { encodeValue } from "../../values/stored";
import { type Fields, fields, Ref } from "../../values/value";
import type { Database } from "../database";
import type { Document } from "../document";
import { validationFailed } from "../errors";
import { declaredIndex, layoutKey, storedIndex, storedIndexes, storedKeyOf } from "../indexes/declared";
import { documentsIndex, indexOf, sourceFor } from "../indexes/definition";
import type { Entry } from "../indexes/entry";
import { buildIndex } from "../indexes/maintain";
import { entriesOf, scanIndex } from "../indexes/scan";
import { NATIVE } from "../native";
import { insertGarbage } from "../tables/garbage";

/** Brings a collection's indexes and documents into line with its definition, which has just been written. */
export function followDefinition(database: Database, previous: Document | null, definition: Document): void {
  const { transaction } = database;
  const collection = Number(definition.ref.id);
  const existing = new Map(indexesOf(database, collection).map((stored) => [storedKeyOf(stored), stored]));
  const kept: Fields[] = [];
  const added: Fields[] = [];
  for (const layout of transaction.store.definitions.indexes(definition)) {
    const id = existing.get(layoutKey(layout))?.get("id");
    if (typeof id === "bigint") kept.push(storedIndex(id, layout));
    else added.push(storedIndex(database.newDefinitionId(), layout));
  }
  // In this order, a migration keeps up only the indexes that stay, and a new constraint spares existing documents.
  setIndexes(database, collection, kept);
  if (previous) migrate(database, previous, definition);
  for (const stored of added)
    buildIndex(transaction, database.id, declaredIndex(collection, stored), collection);
  setIndexes(database, collection, [...kept, ...added]);
}

export function dropDeclaredIndexes(database: Database, collection: number): void {
  setIndexes(database, collection, []);
}

function indexesOf({ catalog }: Database, collection: number): readonly Fields[] {
  return storedIndexes(catalog.get(NATIVE.settings, collection));
}

function setIndexes(database: Database, collection: number, indexes: readonly Fields[]): void {
  const before = indexesOf(database, collection);
  if (encodeValue(before) === encodeValue(indexes)) return;
  const ids = new Set(indexes.map((stored) => stored.get("id")));
  for (const id of before.map((stored) => stored.get("id")))
    if (!ids.has(id))
      insertGarbage(database.transaction.sql, { database: database.id, definition: Number(id) });
  const ref = new Ref(database.id, NATIVE.settings, BigInt(collection));
  if (indexes.length === 0) database.remove(ref);
  else database.put(ref, fields({ indexes }));
}

function migrate(database: Database, previous: Document, definition: Document): void {
  const { transaction, catalog } = database;
  const collection = Number(definition.ref.id);
  const shapeOf = (each: Document): string =>
    encodeValue(["fields", "wildcard", "migrations"].map((key) => each.fields.get(key) ?? null));
  const match = { database: database.id, index: documentsIndex(collection), terms: [] };
  const entries = (): Generator<Entry> => entriesOf(scanIndex(transaction, match, { expected: 1 }));
  if (shapeOf(previous) === shapeOf(definition) || entries().next().done) return;

  const migration = transaction.store.definitions.migration(database, previous, definition);
  if (!migration) return;
  if (catalog.all(NATIVE.indexes).some((index) => sourceFor(indexOf(index), collection))) {
    const description = "Cannot create migrations on a collection with v4 indexes";
    throw validationFailed([{ field: [], code: "invalid migration", description }]);
  }
  for (const { ref } of entries()) {
    const document = database.get(ref);
    if (!document) continue;
    const data = migration(document);
    if (data !== document.data) database.put(ref, new Map(document.fields).set("data", data));
  }
}
