import type { Document } from "../../../db/document";
import { isBuiltInCollection, isNamed, NATIVE } from "../../../db/native";
import { type Fields, isArray, isFields, Ref, Time, type Value } from "../../../values/value";
import { type Context, READ } from "../context";
import { userFunctionNamed } from "../functions/user-function";
import { Members } from "../members";
import { instanceOf, string, struct } from "../parameters";
import { credentialOf, login, tokensOf, verify } from "../system/logins";
import { definitionNamed, noSuchDefinition } from "../system/names";
import { RULES } from "../system/rules";
import { changeSystemDocument, createSystemDocument, deleteSystemDocument } from "../system/writes";
import { FqlFunction } from "../values/functions";
import { mapFields, Module } from "../values/runtime";
import {
  BY_ID_MEMBERS,
  COLLECTION_MEMBERS,
  CollectionModule,
  DOCUMENT_MEMBERS,
  type DocumentModel,
} from "./collection-module";
import { DELETED_COLLECTION, Doc, fromStored } from "./doc";
import { userCollectionNamed } from "./user-collections";

const HIDDEN = ["hashed_secret", "hashed_password"];

/** The stored fields, under the names that FQL v10 has for them. */
class SystemDocuments implements DocumentModel {
  constructor(readonly members: Members<Doc>) {}

  field(context: Context, doc: Doc, stored: Document, name: string): Value | undefined {
    return this.fields(context, doc, stored).get(name);
  }

  fields(context: Context, doc: Doc, stored: Document): Fields {
    const result = doc.address(context).set("ts", Time.fromMicros(stored.ts));
    for (const [name, value] of stored.fields) {
      if (HIDDEN.includes(name)) continue;
      const shown = name === "privileges" || name === "database" ? withNames(context, value) : value;
      result.set(name === "instance" ? "document" : name, fromStored(context, shown, doc.time));
    }
    return result;
  }
}

/** A key's database, and a built-in collection in a role of FQL v4, are shown by name. */
function withNames(context: Context, value: Value): Value {
  if (isArray(value)) return value.map((item) => withNames(context, item));
  if (isFields(value)) return mapFields(value, (member) => withNames(context, member));
  if (!(value instanceof Ref)) return value;
  if (isBuiltInCollection(value)) return RULES.get(Number(value.id))?.name ?? "[legacy indexes]";
  return (value.collection === NATIVE.databases ? context.gate.nameOf(value) : undefined) ?? value;
}

const doc = instanceOf("Doc", Doc);

const WRITABLE = new Members(DOCUMENT_MEMBERS)
  .method("delete", [], deleteSystemDocument)
  .method("update", [struct("data")], (context, self, data) =>
    changeSystemDocument(context, self, "update", data),
  )
  .method("replace", [struct("data")], (context, self, data) =>
    changeSystemDocument(context, self, "replace", data),
  );

const CREDENTIAL = new Members(WRITABLE)
  .method("verify", [string("secret")], verify)
  .method("login", [string("secret")], login)
  .method("login", [string("secret"), instanceOf("Time", Time)("ttl")], login);

function creating(base: Members<CollectionModule>): Members<CollectionModule> {
  return new Members(base).method("create", [struct("data")], (context, self, data) =>
    createSystemDocument(context, self.id, data),
  );
}

const BY_ID = creating(BY_ID_MEMBERS);

const BY_NAME = creating(COLLECTION_MEMBERS).method("byName", [string("name")], (context, self, name) => {
  context.require(READ, "`byName`");
  return definitionNamed(context, self.id, name);
});

const COLLECTIONS = new Members(BY_NAME)
  .field("Deleted", () => DELETED_COLLECTION)
  .method("()", [string("collection")], (context, self, name) => {
    const collection = userCollectionNamed(context, name);
    if (!collection) throw noSuchDefinition(context, self.id, name);
    return collection;
  });

const FUNCTIONS = new Members(BY_NAME).method("()", [string("function")], (context, self, name) => {
  const callee = userFunctionNamed(context, name);
  if (!callee) throw noSuchDefinition(context, self.id, name);
  return callee;
});

const TOKENS = new Members(BY_ID).method("byDocument", [doc("document")], (context, _self, identity) =>
  tokensOf(context, identity),
);

const CREDENTIALS = new Members(BY_ID).method("byDocument", [doc("document")], (context, _self, identity) =>
  credentialOf(context, identity),
);

function system(id: number, members = isNamed(id) ? BY_NAME : BY_ID, documents = WRITABLE): CollectionModule {
  return new CollectionModule(id, RULES.get(id)?.name ?? "", members, new SystemDocuments(documents));
}

/** Functions are instances of it, as their definitions are. */
class FunctionModule extends CollectionModule {
  override readonly contains = (value: Value): boolean =>
    value instanceof FqlFunction || (value instanceof Doc && value.ref.collection === this.id);
}

export const SYSTEM_COLLECTIONS: readonly CollectionModule[] = [
  system(NATIVE.collections, COLLECTIONS),
  new FunctionModule(NATIVE.functions, "Function", FUNCTIONS, new SystemDocuments(WRITABLE)),
  system(NATIVE.roles),
  system(NATIVE.accessProviders),
  system(NATIVE.databases),
  system(NATIVE.keys),
  system(NATIVE.tokens, TOKENS),
  system(NATIVE.credentials, CREDENTIALS, CREDENTIAL),
];

export const SCHEMA_MODULE = new Module(
  "FQL.Schema",
  new Members().method("defForIdentifier", [string("ident")], ({ gate }, _self, identifier) => {
    const { names } = gate;
    const ref =
      names.identified(NATIVE.collections, identifier) ?? names.identified(NATIVE.functions, identifier);
    return ref ? new Doc(ref) : null;
  }),
);
