import { Bytes, isFields, Uuid, type Value } from "../../../values/value";
import type { Context } from "../context";
import { Doc } from "../documents/doc";
import { invalidArgument } from "../errors";
import { Members } from "../members";
import { number, parameterOf, string, toId } from "../parameters";
import { debug, display } from "../values/display";
import { parseBase64 } from "../values/parse";
import { Id, isInt, isNumber, Module, typeName } from "../values/runtime";

/** What every value has but objects, documents and modules. */
export const VALUE_MEMBERS = new Members<Value>().method("toString", [], display);

export const BOOLEAN_MEMBERS = new Members<boolean>(VALUE_MEMBERS).method("!", [], (_context, self) => !self);

export const BYTES_MEMBERS = new Members<Bytes>(VALUE_MEMBERS).method("toBase64", [], display);

function bytesOf(context: Context, _self: unknown, encoded: string): Bytes {
  context.spend(encoded.length >> 8);
  const bytes = parseBase64(encoded);
  if (!bytes) throw invalidArgument(context, "encoded", "expected Base64 text");
  return bytes;
}

function idOf(context: Context, _self: unknown, value: Value): Id {
  const id = toId(value);
  if (id === undefined)
    throw context.failure("invalid_id", `\`${debug(context, value)}\` is not a valid ID.`);
  return new Id(id);
}

const sameId = parameterOf("ID", (value) => (value instanceof Id ? value : undefined));

/** A module that is only there for `isa`. */
function typeModule(name: string, contains = (value: Value): boolean => typeName(value) === name): Module {
  return new Module(name, new Members(), contains);
}

export const SCALAR_MODULES = [
  new Module(
    "Bytes",
    new Members()
      .method("()", [string("encoded")], bytesOf)
      .method("fromBase64", [string("encoded")], bytesOf),
    (value) => value instanceof Bytes,
  ),
  new Module(
    "ID",
    new Members()
      .method("()", [string("id")], idOf)
      .method("()", [number("id")], idOf)
      .method("()", [sameId("id")], idOf),
    (value) => value instanceof Id,
  ),
  ...["Boolean", "Double", "Long", "Null", "SetCursor", "String"].map((name) => typeModule(name)),
  typeModule("Doc", (value) => value instanceof Doc),
  typeModule("EventSource", (value) => typeName(value) === "EventSource<Any>"),
  typeModule("Float", (value) => typeof value === "number"),
  typeModule("Int", isInt),
  typeModule("Number", isNumber),
  typeModule("Struct", isFields),
  typeModule("UUID", (value) => value instanceof Uuid),
];
