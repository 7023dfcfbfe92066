import { QueryError } from "../../../db/errors";
import { parseId } from "../../../db/ids";
import { NAME } from "../../../db/kinds/validation";
import { collectionRef, isNamed, NATIVE } from "../../../db/native";
import { type Fields, isFields, parseLong, Ref, type Value } from "../../../values/value";
import type { Context } from "../context";
import { at, invalidExpression, within } from "../failure";
import { BUILT_IN_NAMES, documentRef, lookUp, UnresolvedRef } from "../values/names";
import { refTypeOf, wrongType, wrongTypeName } from "../values/types";

/** The two spellings of `@ref`. Names are looked up on each evaluation, so compiled code outlives the schema. */

interface RefSyntax {
  /** A built-in collection. */
  readonly kind: number;
  /** One of that collection's definitions. */
  readonly name?: string | undefined;
  readonly database?: RefSyntax | undefined;
  /** A document in the collection that the rest stands for. */
  readonly id?: bigint | "self";
}

export function parseRef(content: Value): RefSyntax {
  if (typeof content === "string") return fromPath(content);
  if (!isFields(content)) throw invalidRef();
  return fromObject(content);
}

export function resolveRef(context: Context, { kind, name, database, id }: RefSyntax): Ref | UnresolvedRef {
  const holder = database && resolveRef(context, database);
  const scope = holder instanceof Ref ? Number(holder.id) : (holder ?? context.gate.databaseId);
  let ref: Ref | UnresolvedRef;
  if (name !== undefined) ref = lookUp(context, kind, name, scope);
  else ref = typeof scope === "number" ? collectionRef(scope, kind) : new UnresolvedRef(kind, name, scope);
  if (id !== "self") return id === undefined ? ref : documentRef(ref, id);
  const self = ref instanceof Ref && context.gate.logins.self(ref);
  if (!self) throw invalidRef();
  return self;
}

function invalidRef(): QueryError {
  return invalidExpression("Invalid ref.");
}

/** Such as `collections/users/12`. */
function fromPath(path: string): RefSyntax {
  const [first = "", ...rest] = path.split("/", 4);
  const kind = BUILT_IN_NAMES.get(first);
  if (kind === undefined) throw invalidRef();
  const name = isNamed(kind) ? rest.shift() : undefined;
  if (name !== undefined && (name === "self" || !NAME.test(name))) throw invalidRef();
  const [text] = rest;
  if (text === undefined) return { kind, name };
  const id = /^\d/.test(text) ? parseLong(text) : text === "self" ? text : undefined;
  if (id === undefined || rest.length > 1 || (isNamed(kind) && kind !== NATIVE.collections))
    throw invalidRef();
  return { kind, name, id };
}

const KEYS = ["id", "class", "collection", "database"];

function fromObject(members: Fields): RefSyntax {
  const id = members.get("id");
  if (id === undefined || [...members.keys()].some((key) => !KEYS.includes(key)))
    throw wrongType(members, "Ref");
  if (typeof id !== "string" && typeof id !== "bigint") throw at(wrongType(id, "String", "Integer"), "id");
  const text = String(id);
  const collection = within("class", () =>
    part(members.get("collection") ?? members.get("class"), "Collection Ref"),
  );
  const database = within("database", () => part(members.get("database"), "Database Ref"));

  if (!collection) {
    const kind = BUILT_IN_NAMES.get(text);
    if (kind !== undefined) return { kind, database };
    const error = new QueryError(
      "invalid ref",
      (words) => `Valid native ${words.collection} name expected, '${text}' provided.`,
    );
    throw at(error, "id");
  }
  const owner = { ...collection, database: database ?? collection.database };
  if (collection.name === undefined && isNamed(collection.kind)) return { ...owner, name: text };
  if (database && collection.kind !== NATIVE.keys)
    throw at(wrongTypeName("Database Ref", "Null"), "database");
  return { ...owner, id: text === "self" ? text : within("id", () => parseId(text)) };
}

/** The collection or the database of a ref, with or without its own tag. */
function part(wire: Value | undefined, type: string): RefSyntax | undefined {
  if (wire === undefined || wire === null) return undefined;
  if (!isFields(wire)) throw wrongType(wire, "Ref");
  const ref = parseRef(wire.get("@ref") ?? wire);
  if (refTypeOf(ref) !== type) throw wrongTypeName(refTypeOf(ref), type);
  return ref;
}
