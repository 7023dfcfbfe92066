import { type Fields, isArray, isFields, type Value } from "../../../values/value";
import type { Context } from "../context";
import { Doc } from "../documents/doc";
import { invalidArgument } from "../errors";
import { Members } from "../members";
import { any, array, parameterOf, struct } from "../parameters";
import { display } from "../values/display";
import { Module, typeName } from "../values/runtime";

function isObject(value: Value): value is Fields | Doc | Module {
  return isFields(value) || value instanceof Doc || value instanceof Module;
}

const object = parameterOf("{ *: Any }", (value) => (isObject(value) ? value : undefined));

function fieldsOf(context: Context, value: Fields | Doc | Module, name = "object"): Fields {
  if (value instanceof Module)
    throw invalidArgument(context, name, "expected either an object or a document");
  const fields = value instanceof Doc ? value.fields(context) : value;
  if (typeof fields === "string") {
    const { message } = (value as Doc).failure(context, fields);
    const reason = fields === "permission denied" ? "null value, due to permission denied" : message;
    throw invalidArgument(context, name, reason.charAt(0).toLowerCase() + reason.slice(1));
  }
  context.spend(fields.size >> 2);
  return fields;
}

function fromEntries(context: Context, _self: unknown, entries: readonly Value[]): Fields {
  context.spend(entries.length >> 2);
  const pairs = entries.map((entry, at): [string, Value] => {
    const refuse = (reason: string): Error =>
      invalidArgument(context, "entries", `expected ${reason} at index ${at}`);
    if (!isArray(entry))
      throw refuse(`an array for each element of the outer array, but saw type ${typeName(entry)}`);
    if (entry.length !== 2) throw refuse(`inner array of length 2 but saw length ${entry.length}`);
    const [key = null, value = null] = entry;
    if (typeof key !== "string")
      throw refuse(`a string for the first element of each inner array, but saw type ${typeName(key)}`);
    return [key, value];
  });
  return new Map(pairs);
}

function follow(context: Context, start: Fields, path: readonly Value[]): Value | undefined {
  context.spend(path.length >> 4);
  let value: Value | undefined = start;
  for (const key of path) {
    if (typeof key !== "string") throw invalidArgument(context, "path", "expected an array of strings");
    value = isFields(value) ? value.get(key) : undefined;
    if (value === undefined) break;
  }
  return value;
}

const OBJECT = [object("object")] as const;
const OBJECT_AND_PATH = [struct("object"), array("path")] as const;

export const OBJECT_MODULE = new Module(
  "Object",
  new Members()
    .method("keys", OBJECT, (context, _self, value) => [...fieldsOf(context, value).keys()])
    .method("values", OBJECT, (context, _self, value) => [...fieldsOf(context, value).values()])
    .method("entries", OBJECT, (context, _self, value) => [...fieldsOf(context, value)])
    .method("fromEntries", [array("entries")], fromEntries)
    .method(
      "assign",
      [object("destination"), object("source")],
      (context, _self, destination, source) =>
        new Map([...fieldsOf(context, destination, "destination"), ...fieldsOf(context, source, "source")]),
    )
    .method("select", OBJECT_AND_PATH, (context, _self, value, path) => {
      const found = follow(context, value, path);
      return found === undefined ? context.nullBecause("no value in object found at path") : found;
    })
    .method(
      "hasPath",
      OBJECT_AND_PATH,
      (context, _self, value, path) => follow(context, value, path) !== undefined,
    )
    .method("toString", [any("object")], (context, _self, value) => display(context, value)),
  isObject,
);
