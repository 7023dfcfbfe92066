import { isNamed } from "../../../db/native";
import { parseDate, parseFqlTime } from "../../../values/time";
import { isArray, isFields, parseLong, type Value } from "../../../values/value";
import type { Context } from "../context";
import { CollectionModule } from "../documents/collection-module";
import { definitionNamed } from "../system/names";
import { parseBase64, parseDouble } from "../values/parse";
import { isInt, mapFields, Module } from "../values/runtime";

/** The body of a request, or a value in it, is not well formed. */
export class InvalidInput extends Error {}

function refuse(reason: string): never {
  throw new InvalidInput(reason);
}

const SCALARS = new Map<string, [noun: string, parse: (text: string) => Value | undefined]>([
  ["@int", ["integer", (text) => (isInt(parseLong(text) ?? null) ? BigInt(text) : undefined)]],
  ["@long", ["long", parseLong]],
  ["@double", ["double", parseDouble]],
  ["@time", ["time", parseFqlTime]],
  ["@date", ["date", parseDate]],
  ["@bytes", ["bytes", parseBase64]],
]);

/** Reads JSON in the tagged format. */
export function decodeTagged(context: Context, json: Value): Value {
  const inner = (member: Value): Value => decodeTagged(context, member);
  if (typeof json === "number" || typeof json === "bigint") refuse("numbers must be tagged");
  if (isArray(json)) return json.map(inner);
  if (!isFields(json)) return json;
  const tag = [...json.keys()].find((key) => key.startsWith("@"));
  if (tag === undefined) return mapFields(json, inner);
  if (json.size > 1) refuse("too many keys in tagged value");
  const content = json.get(tag) ?? null;
  if (tag === "@object")
    return isFields(content) ? mapFields(content, inner) : refuse(`${tag} requires an object value`);
  if (tag === "@doc" || tag === "@ref") return reference(context, tag, inner(content));
  const scalar = SCALARS.get(tag);
  if (!scalar && tag !== "@mod") refuse(`invalid tag '${tag}'`);
  if (typeof content !== "string") refuse(`${tag} requires a string value`);
  if (scalar) return scalar[1](content) ?? refuse(`invalid ${scalar[0]}`);
  const module = context.execution.library.global(context, content);
  return module instanceof Module ? module : refuse(`no such module '${content}'`);
}

function reference(context: Context, tag: string, content: Value): Value {
  if (typeof content === "string") return shortReference(context, content);
  if (!isFields(content)) refuse(`${tag} requires an object value`);
  const field = (name: string): Value => content.get(name) ?? refuse(`${tag} field '${name}' is required`);
  const collection = field("coll");
  if (!(collection instanceof CollectionModule)) refuse(`${tag} field 'coll' requires a module value`);
  const key = isNamed(collection.id) ? "name" : "id";
  const text = field(key);
  if (typeof text !== "string") refuse(`${tag} field '${key}' requires a string value`);
  return (
    documentOf(context, collection, text) ??
    refuse(key === "id" ? `${tag} field 'id' must be an integer` : `no such schema object '${text}'`)
  );
}

/** Such as `User:123`. */
function shortReference(context: Context, text: string): Value {
  const [name = "", key, ...more] = text.split(":", 3);
  if (key === undefined || more.length > 0) refuse("doc id must be in the format <coll>:<id>");
  const collection = context.execution.library.global(context, name);
  if (!(collection instanceof CollectionModule)) refuse(`no such collection '${name}'`);
  return (
    documentOf(context, collection, key) ??
    refuse(
      isNamed(collection.id) ? `no such schema definition document '${key}'` : `invalid document id '${key}'`,
    )
  );
}

function documentOf(context: Context, collection: CollectionModule, key: string): Value | undefined {
  if (isNamed(collection.id))
    return context.gate.refNamed(collection.id, key) && definitionNamed(context, collection.id, key);
  const id = parseLong(key);
  return id === undefined ? undefined : collection.doc(context, id);
}
