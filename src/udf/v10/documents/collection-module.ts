import type { Document } from "../../../db/document";
import { NATIVE } from "../../../db/native";
import { type Fields, Ref, type Value } from "../../../values/value";
import { type Context, READ } from "../context";
import { Members } from "../members";
import { any, func, id } from "../parameters";
import { IndexSet, readRange } from "../sets/index-set";
import { firstOf } from "../sets/set";
import { WhereSet } from "../sets/steps";
import { FqlFunction } from "../values/functions";
import { Module } from "../values/runtime";
import { Doc } from "./doc";

/** How the documents of a collection look to FQL v10. */
export interface DocumentModel {
  readonly members: Members<Doc>;
  /** Any field but those of `doc.address`. Undefined if it has none of that name. */
  field(context: Context, doc: Doc, stored: Document, name: string): Value | undefined;
  /** All its fields, in the order in which they are shown. */
  fields(context: Context, doc: Doc, stored: Document): Fields;
}

export class CollectionModule extends Module {
  override readonly kind = "collection";
  override readonly name: string;

  constructor(
    readonly id: number,
    name: string,
    members: Members<CollectionModule>,
    readonly model: DocumentModel,
  ) {
    super(name, members, (value) =>
      value instanceof FqlFunction
        ? id === NATIVE.functions
        : value instanceof Doc && value.ref.collection === id,
    );
    this.name = name;
  }

  override parts(): Value[] {
    return [this.id];
  }

  doc(context: Context, documentId: bigint): Doc {
    return new Doc(new Ref(context.gate.databaseId, this.id, documentId), context.time);
  }
}

function all(
  context: Context,
  { id: collection }: CollectionModule,
  method: string,
  range?: Value,
): IndexSet {
  context.require(READ, `\`${method}\``);
  const bounds = range === undefined ? {} : readRange(context, range, collection, 0);
  return new IndexSet(context, { collection, index: collection, terms: [], ...bounds });
}

/** What every collection has. */
export const COLLECTION_MEMBERS = new Members<CollectionModule>()
  .method("toString", [], (_context, self) => self.name)
  .method("all", [], (context, self) => all(context, self, "all"))
  .method("all", [any("range")], (context, self, range) => all(context, self, "all", range))
  .method("where", [func("pred")], (context, self, test) =>
    WhereSet.of(context, all(context, self, "where"), test),
  )
  .method("firstWhere", [func("pred")], (context, self, test) =>
    firstOf(context, WhereSet.of(context, all(context, self, "firstWhere"), test)),
  );

/** What a collection has whose documents go by id. */
export const BY_ID_MEMBERS = new Members(COLLECTION_MEMBERS)
  .method("()", [id("id")], (context, self, documentId) => self.doc(context, documentId))
  .method("byId", [id("id")], (context, self, documentId) => {
    context.require(READ, "`byId`");
    return self.doc(context, documentId);
  });

/** What every document has. It is also the one method of a null-document. */
export const DOCUMENT_MEMBERS = new Members<Doc>().method("exists", [], (context, self) =>
  self.exists(context, "`exists`"),
);
