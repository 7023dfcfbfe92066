import type { Document } from "../../../db/document";
import { ConstraintError, QueryError } from "../../../db/errors";
import { defaultTtl } from "../../../db/kinds/user-documents";
import { type Fields, fields, isArray, isFields, Ref, Time, type Value } from "../../../values/value";
import { type Context, WRITE } from "../context";
import { constraintFailure, showPath } from "../errors";
import { type ConstraintFailure, Failure } from "../failure";
import { Budget } from "../limits";
import { toId } from "../parameters";
import { isInt, mapFields, ownLength, Runtime, typeName } from "../values/runtime";
import type { CollectionModule } from "./collection-module";
import { Doc } from "./doc";

/** Writing the documents of user collections. */

const METHOD_NAMES = ["delete", "update", "replace", "updateData", "replaceData", "exists"];

/** A stored field with one of these names is found under `data`, and written by the methods that end in `Data`. */
export const SPECIAL_NAMES: ReadonlySet<string> = new Set([
  "id",
  "coll",
  "ts",
  "ttl",
  "data",
  ...METHOD_NAMES,
]);

/** Whether `id` and `ttl` are the document's own, or everything given goes straight into `data`. */
export type Layout = "document" | "data";

/** The store has the last word on a document's size. This only bounds the work of finding that out. */
const MAX_MEGABYTES = 64;

/** A value as it is stored: its documents become refs. Throws if it holds something that cannot be stored. */
export function toStored(context: Context, root: Value): Value {
  const budget = new Budget(context, MAX_MEGABYTES);
  const path: (string | number)[] = [];
  const member = (value: Value, step: string | number): Value => {
    path.push(step);
    const stored = convert(value);
    path.pop();
    return stored;
  };
  const convert = (value: Value): Value => {
    budget.count(path.length, ownLength(value));
    if (isArray(value)) return value.map(member);
    if (isFields(value)) return mapFields(value, member);
    if (!(value instanceof Runtime)) return value;
    if (
      value instanceof Doc &&
      value.options?.name === undefined &&
      value.ref.database === context.gate.databaseId
    )
      return value.ref;
    throw context.failure(
      "invalid_type",
      value.typeName === "Lambda"
        ? "Anonymous functions cannot be stored. Use a string of FQL instead."
        : `Value at \`${showPath(path)}\` has type ${value.typeName}, which cannot be persisted.`,
    );
  };
  return convert(root);
}

export function requireWritable(context: Context, method: string): void {
  context.require(WRITE, `\`${method}\``);
  if (context.time) throw context.failure("invalid_write", "Cannot write at a snapshot time in the past.");
  context.gate.transaction.requireWrite();
}

export function noteWrite(context: Context, collection: number, part: "documents" | "definition"): void {
  const { collectionWrites } = context.execution;
  if ((collectionWrites.get(collection) ?? part) !== part)
    throw context.failure("invalid_write", "Cannot modify a document and its collection in the same query.");
  collectionWrites.set(collection, part);
}

/** A check constraint ended in an error. To the other APIs that is an abort. */
export class CheckFailed extends QueryError {
  constructor(
    readonly failure: Failure,
    description: string,
  ) {
    super("transaction aborted", description);
  }
}

/** A stored value's type, as constraint failures name it. */
export function providedType(value: Value): string {
  if (typeof value === "bigint") return isInt(value) ? "Int" : "Long";
  if (isArray(value)) return `[${value.map(providedType).join(", ")}]`;
  if (!isFields(value)) return value instanceof Ref ? "Document" : typeName(value);
  const members = [...value].map(([key, member]) => `${key}: ${providedType(member)}`);
  return members.length === 0 ? "{}" : `{ ${members.join(", ")} }`;
}

export function createDocument(
  context: Context,
  collection: CollectionModule,
  given: Fields,
  layout: Layout,
): Doc {
  requireWritable(context, "create");
  const { gate } = context;
  const heading = `Failed to create document in collection \`${collection.name}\`.`;
  const content = new Map(given);
  const id = layout === "document" ? chosenId(context, content.get("id"), heading) : undefined;
  if (id !== undefined) content.delete("id");
  const params = paramsOf(context, collection.id, content, layout, heading);
  const { ref } = explained(context, heading, () => {
    if (id === undefined) return gate.writes.create(collection.id, params, "v10");
    try {
      return gate.writes.createWithId(new Ref(gate.databaseId, collection.id, id), params, "v10");
    } catch (thrown) {
      if (!(thrown instanceof QueryError) || thrown.code !== "instance already exists") throw thrown;
      const message = `Collection \`${collection.name}\` already contains document with id ${id}.`;
      throw context.failure("document_id_exists", message);
    }
  });
  return new Doc(ref);
}

export function changeDocument(
  context: Context,
  { ref }: Doc,
  method: "update" | "replace",
  given: Fields,
  layout: Layout,
): Doc {
  requireWritable(context, method);
  const doc = present(context, ref);
  const heading = `Failed to update document with id ${ref.id} in collection \`${doc.collection(context)?.name ?? ""}\`.`;
  const params = paramsOf(context, ref.collection, given, layout, heading);
  explained(context, heading, () => context.gate.writes.update(ref, params, method === "replace", "v10"));
  return doc;
}

export function deleteDocument(context: Context, { ref, options }: Doc): Doc {
  requireWritable(context, "delete");
  present(context, ref);
  noteWrite(context, ref.collection, "documents");
  context.gate.writes.delete(ref);
  return new Doc(ref, undefined, { ...options, pinned: "deleted" });
}

/** One that was read in the past may be gone by now. */
function present(context: Context, ref: Ref): Doc {
  const doc = new Doc(ref);
  const state = doc.load(context, "Reading a document");
  if (typeof state === "string") throw doc.failure(context, state);
  return doc;
}

function chosenId(context: Context, given: Value | undefined, heading: string): bigint | undefined {
  if (given === undefined) return undefined;
  const id = toId(given);
  if (id !== undefined && id >= 0n) return id;
  const message =
    id !== undefined
      ? "id must be nonnegative"
      : given === null
        ? "Missing required field of type ID | String | Long"
        : `Expected ID | String | Long, provided ${providedType(toStored(context, given))}`;
  throw constraintFailure(context, heading, [{ paths: [["id"]], message }]);
}

/** The stored form is that of FQL v4: `{data, ttl}`. */
function paramsOf(
  context: Context,
  collection: number,
  given: Fields,
  layout: Layout,
  heading: string,
): Fields {
  noteWrite(context, collection, "documents");
  const { gate } = context;
  const definition = gate.collectionDefinition(collection);
  const expiry = defaultTtl(definition, gate.transaction.now);
  const data = toStored(context, given) as Map<string, Value>;
  if (layout === "data") return fields({ data, ttl: expiry });
  const ttl = data.has("ttl") ? data.get("ttl") : expiry;
  data.delete("ttl");
  const failures: ConstraintFailure[] = [...SPECIAL_NAMES]
    .filter((name) => data.has(name))
    .map((name) => ({ paths: [[name]], message: "Is a reserved field and cannot be used" }));
  const computed = definition?.fields.get("computed_fields");
  for (const name of isFields(computed) ? computed.keys() : [])
    if (data.has(name)) failures.push({ paths: [[name]], message: "Cannot write to a computed field" });
  if (ttl !== undefined && ttl !== null && !(ttl instanceof Time))
    failures.push({ paths: [["ttl"]], message: `Expected Time | Null, provided ${providedType(ttl)}` });
  if (failures.length > 0) throw constraintFailure(context, heading, failures);
  return fields({ data, ttl });
}

/** Runs a write, and reports under `heading` what the store finds wrong with the document. */
function explained(context: Context, heading: string, write: () => Document): Document {
  try {
    return write();
  } catch (thrown) {
    if (thrown instanceof ConstraintError) throw constraintFailure(context, heading, thrown.violations);
    if (thrown instanceof CheckFailed) {
      const { code, message, trace, details } = thrown.failure;
      throw new Failure(code, message, [...trace, ...context.failure(code, message).trace], details);
    }
    if (!(thrown instanceof QueryError) || thrown.code !== "validation failed") throw thrown;
    const failures = thrown.failures.map(({ field, description }) => ({
      paths: [field[0] === "data" && field.length > 1 ? field.slice(1) : field],
      message: description,
    }));
    throw constraintFailure(context, heading, failures);
  }
}
