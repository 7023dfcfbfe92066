import type { Document } from "../../../db/document";
import { collectionRef, NATIVE } from "../../../db/native";
import { type Fields, fields, isArray, isFields, type Value } from "../../../values/value";
import { isAtLeast } from "../api-version";
import type { Context } from "../context";

/** A document as the request's version shows it. */
export function documentFields({ version }: Context, document: Document): Fields {
  if (isAtLeast(version, "2.7")) return document.toPlain();
  const { ref } = document;
  const head = version === "2.0" ? fields({ ref, class: collectionRef(ref.database, ref.collection) }) : [];
  const members = new Map([...head, ...document.toPlain()]);
  if (ref.collection === NATIVE.indexes) members.set("source", namingClass(members.get("source") ?? null));
  return members;
}

function namingClass(source: Value): Value {
  if (isArray(source)) return source.map(namingClass);
  if (!isFields(source)) return source;
  return new Map([...source].map(([key, member]) => [key === "collection" ? "class" : key, member]));
}
