import type { Document } from "../../../db/document";
import { isNamed, NATIVE } from "../../../db/native";
import { type Fields, Ref, Time, type Value } from "../../../values/value";
import { type Context, READ } from "../context";
import { invalidArgument } from "../errors";
import { Members } from "../members";
import { string } from "../parameters";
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
const SYSTEM_DOCUMENTS: DocumentModel = {
  members: DOCUMENT_MEMBERS,

  field(context: Context, doc: Doc, stored: Document, name: string): Value | undefined {
    return this.fields(context, doc, stored).get(name);
  },

  fields(context: Context, doc: Doc, stored: Document): Fields {
    const result = doc.address(context).set("ts", Time.fromMicros(stored.ts));
    for (const [name, value] of stored.fields) {
      if (!HIDDEN.includes(name))
        result.set(name === "instance" ? "document" : name, fromStored(context, value, doc.time));
    }
    return result;
  },
};

/** No definition has this id. */
const NO_ID = -1n;

export function definitionNamed(context: Context, kind: number, name: string): Doc {
  const { gate, time } = context;
  return new Doc(gate.refNamed(kind, name) ?? new Ref(gate.databaseId, kind, NO_ID), time, { name });
}

const BY_NAME_MEMBERS = new Members(COLLECTION_MEMBERS).method(
  "byName",
  [string("name")],
  (context, self, name) => {
    context.require(READ, "`byName`");
    return definitionNamed(context, self.id, name);
  },
);

const COLLECTIONS = new Members(BY_NAME_MEMBERS)
  .field("Deleted", () => DELETED_COLLECTION)
  .method("()", [string("collection")], (context, _self, name) => {
    const collection = userCollectionNamed(context, name);
    if (!collection) throw invalidArgument(context, "collection", `No such user collection \`${name}\`.`);
    return collection;
  });

function system(
  id: number,
  name: string,
  members = isNamed(id) ? BY_NAME_MEMBERS : BY_ID_MEMBERS,
): CollectionModule {
  return new CollectionModule(id, name, members, SYSTEM_DOCUMENTS);
}

export const SYSTEM_COLLECTIONS: readonly CollectionModule[] = [
  system(NATIVE.collections, "Collection", COLLECTIONS),
  system(NATIVE.functions, "Function"),
  system(NATIVE.roles, "Role"),
  system(NATIVE.accessProviders, "AccessProvider"),
  system(NATIVE.databases, "Database"),
  system(NATIVE.keys, "Key"),
  system(NATIVE.tokens, "Token"),
  system(NATIVE.credentials, "Credential"),
];
