import { QueryError } from "../../../db/errors";
import { parseId } from "../../../db/ids";
import { collectionRef, isBuiltInCollection, isNamed, NATIVE } from "../../../db/native";
import { type Fields, isFields, parseLong, Ref, type Value } from "../../../values/value";
import type { Context } from "../context";
import { at, invalidExpression, within } from "../failure";
import { BUILT_IN_NAMES, documentRef, lookUp, UnresolvedRef } from "../values/names";
import { wrongType } from "../values/types";

/** The two spellings of `@ref`. Names are looked up on each evaluation, so compiled code outlives the schema. */

type AnyRef = Ref | UnresolvedRef;

export function resolveRefLiteral(context: Context, content: Value): AnyRef {
  if (typeof content === "string") return fromPath(context, content);
  if (!isFields(content)) throw invalidRef();
  return fromObject(context, content);
}

function invalidRef(): QueryError {
  return invalidExpression("Invalid ref.");
}

/** Such as `collections/users/12`. */
function fromPath(context: Context, path: string): AnyRef {
  const [first = "", ...rest] = path.split("/");
  const kind = BUILT_IN_NAMES.get(first);
  if (kind === undefined || rest.includes("")) throw invalidRef();
  let ref: AnyRef = collectionRef(context.gate.databaseId, kind);
  if (isNamed(kind) && rest.length > 0) ref = lookUp(context, kind, rest.shift() ?? "");
  const [id] = rest;
  if (id === undefined) return ref;
  if (rest.length > 1 || (isNamed(kind) && kind !== NATIVE.collections)) throw invalidRef();
  if (id === "self") return selfIn(context, ref);
  const number = parseLong(id);
  if (number === undefined) throw invalidRef();
  return documentRef(ref, number);
}

function selfIn({ gate }: Context, collection: AnyRef): Ref {
  const self = collection instanceof Ref && gate.logins.self(collection);
  if (!self) throw invalidRef();
  return self;
}

const KEYS = ["id", "class", "collection", "database"];

function fromObject(context: Context, members: Fields): AnyRef {
  const id = members.get("id");
  if (id === undefined || [...members.keys()].some((key) => !KEYS.includes(key)))
    throw wrongType(members, "Ref");
  if (typeof id !== "string" && typeof id !== "bigint") throw at(wrongType(id, "String", "Integer"), "id");
  const collection = within("class", () =>
    part(context, members.get("collection") ?? members.get("class"), NATIVE.collections, "Collection Ref"),
  );
  const database = within("database", () =>
    part(context, members.get("database"), NATIVE.databases, "Database Ref"),
  );
  const scope = database instanceof Ref ? Number(database.id) : (database ?? context.gate.databaseId);

  if (!collection) {
    const kind = BUILT_IN_NAMES.get(String(id));
    if (kind !== undefined) return typeof scope === "number" ? collectionRef(scope, kind) : scope.toPlain();
    const error = new QueryError(
      "invalid ref",
      (words) => `Valid native ${words.collection} name expected, '${id}' provided.`,
    );
    throw at(error, "id");
  }
  if (collection instanceof Ref && isBuiltInCollection(collection) && isNamed(Number(collection.id))) {
    return lookUp(context, Number(collection.id), String(id), database ? scope : collection.database);
  }
  if (database) throw at(wrongType(database, "Null"), "database");
  if (id === "self") return selfIn(context, collection);
  return documentRef(
    collection,
    within("id", () => parseId(String(id))),
  );
}

/** The collection or the database of a ref, with or without its own tag. */
function part(context: Context, wire: Value | undefined, kind: number, type: string): AnyRef | undefined {
  if (wire === undefined || wire === null) return undefined;
  if (!isFields(wire)) throw wrongType(wire, "Ref");
  const ref = resolveRefLiteral(context, wire.get("@ref") ?? wire);
  const fits = ref instanceof Ref ? ref.collection === kind : ref.kind === kind && ref.id === undefined;
  if (!fits) throw wrongType(ref, type);
  return ref;
}
