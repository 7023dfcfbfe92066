import type { Gate } from "../../auth/gate";
import { collectionRef } from "../../db/native";
import type { FieldType } from "../../udf/v10/collections/field-types";
import { LITERALS } from "../../udf/v4/compile/literals";
import { unwrapMembers } from "../../udf/v4/compile/reprint";
import { evaluateV4 } from "../../udf/v4/evaluate";
import { withoutNullMembers } from "../../values/patch";
import { type Fields, isArray, isFields, type Ref, type Value, valueAt } from "../../values/value";
import { type Collections, requireId } from "./collections";
import { itemType, memberType, recoverNumber } from "./hints";

/** Reads values as FQL v4 sends them, which is also how its driver writes them. */
export class V4Values {
  constructor(
    private readonly gate: Gate,
    private readonly collections: Collections,
  ) {}

  decode(json: Value, type: FieldType): Value {
    if (typeof json === "bigint") return recoverNumber(json, type);
    if (isArray(json)) return json.map((item, at) => this.decode(item, itemType(type, at)));
    if (!isFields(json)) return json;
    const [tag = ""] = json.keys();
    if (json.size === 1 && LITERALS.has(tag)) return this.ownRef(json) ?? this.literal(json);
    const members = new Map<string, Value>();
    for (const [key, member] of unwrapMembers(json))
      members.set(key, this.decode(member, memberType(type, key)));
    return members;
  }

  /** A collection of this database, or a document in one. Unlike in a query, it need not exist yet. */
  private ownRef(json: Fields): Ref | undefined {
    const content = json.get("@ref");
    const holder = ownCollectionName(collectionPart(content));
    if (holder !== undefined && isFields(content) && content.size === 2) {
      const id = requireId(content.get("id"));
      return this.collections.document(this.collections.provideOwn(holder), id);
    }
    const name = ownCollectionName(content);
    return name === undefined
      ? undefined
      : collectionRef(this.gate.databaseId, this.collections.provideOwn(name));
  }

  private literal(json: Fields): Value {
    return withoutNullMembers(evaluateV4(this.gate, json));
  }
}

function collectionPart(content: Value | undefined): Value | undefined {
  return valueAt(valueAt(content, "collection") ?? valueAt(content, "class"), "@ref");
}

function ownCollectionName(content: Value | undefined): string | undefined {
  if (!isFields(content) || content.size !== 2) return undefined;
  const [name, kind] = [content.get("id"), collectionPart(content)];
  if (!isFields(kind) || kind.size !== 1 || typeof name !== "string") return undefined;
  return kind.get("id") === "collections" || kind.get("id") === "classes" ? name : undefined;
}
