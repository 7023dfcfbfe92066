import type { Document } from "../../../db/document";
import { collectionRef, NATIVE } from "../../../db/native";
import { type Fields, Time, type Value } from "../../../values/value";
import { compute, computedFieldsOf, refuseWhileIndexing } from "../collections/computed";
import { withIndexMethods } from "../collections/index-methods";
import type { Closure } from "../compile/closure";
import type { Context } from "../context";
import { Members } from "../members";
import { struct } from "../parameters";
import { usableId } from "../system/names";
import { BY_ID_MEMBERS, CollectionModule, DOCUMENT_MEMBERS, type DocumentModel } from "./collection-module";
import { Doc, fromStored } from "./doc";
import { changeDocument, createDocument, deleteDocument, SPECIAL_NAMES } from "./writes";

const MEMBERS = new Members(BY_ID_MEMBERS)
  .field("definition", ({ gate }, self) => new Doc(collectionRef(gate.databaseId, self.id)))
  .method("create", [struct("data")], (context, self, data) =>
    createDocument(context, self, data, "document"),
  )
  .method("createData", [struct("data")], (context, self, data) =>
    createDocument(context, self, data, "data"),
  );

const DOCUMENT_METHODS = new Members(DOCUMENT_MEMBERS).method("delete", [], deleteDocument);
for (const name of ["update", "replace"] as const) {
  DOCUMENT_METHODS.method(name, [struct("data")], (context, self, data) =>
    changeDocument(context, self, name, data, "document"),
  ).method(`${name}Data`, [struct("data")], (context, self, data) =>
    changeDocument(context, self, name, data, "data"),
  );
}

/** The members of `data` are lifted to the top, except those whose names are taken. `.data` has them all. */
class UserDocuments implements DocumentModel {
  readonly members = DOCUMENT_METHODS;

  constructor(private readonly computed: ReadonlyMap<string, Closure>) {}

  field(context: Context, doc: Doc, stored: Document, name: string): Value | undefined {
    const body = this.computed.get(name);
    if (body || name === "ts") refuseWhileIndexing(context, name);
    if (body) return compute(context, body, doc);
    if (name === "ts") return Time.fromMicros(stored.ts);
    if (name === "ttl") return stored.fields.get("ttl");
    const value = name === "data" ? stored.data : SPECIAL_NAMES.has(name) ? undefined : stored.data.get(name);
    return value === undefined ? undefined : fromStored(context, value, doc.time);
  }

  fields(context: Context, doc: Doc, stored: Document): Fields {
    const result = doc.address(context);
    const lifted = [...stored.data.keys()].filter((key) => !this.isTaken(key));
    for (const name of ["ts", "ttl", ...this.computed.keys(), ...lifted]) {
      const value = this.field(context, doc, stored, name);
      if (value !== undefined) result.set(name, value);
    }
    const rest = new Map([...stored.data].filter(([name]) => this.isTaken(name)));
    if (rest.size > 0) result.set("data", fromStored(context, rest, doc.time));
    return result;
  }

  private isTaken(name: string): boolean {
    return SPECIAL_NAMES.has(name) || this.computed.has(name);
  }
}

/** Whether an index cannot go by this name, since every collection has a member that does. */
export function isCollectionMember(name: string): boolean {
  return name === "definition" || name === "createAll" || MEMBERS.methodNamed(name) !== undefined;
}

/** A definition never changes: a write to it makes a new one. */
const modules = new WeakMap<Document, CollectionModule>();

export function userCollection({ gate }: Context, id: number): CollectionModule | undefined {
  const definition = gate.collectionDefinition(id);
  if (!definition) return undefined;
  let module = modules.get(definition);
  if (!module) {
    const model = new UserDocuments(computedFieldsOf(definition));
    module = new CollectionModule(id, definition.name, withIndexMethods(MEMBERS, definition), model);
    modules.set(definition, module);
  }
  return module;
}

export function userCollectionNamed(context: Context, name: string): CollectionModule | undefined {
  const id = usableId(context, NATIVE.collections, name);
  return id === undefined ? undefined : userCollection(context, id);
}
