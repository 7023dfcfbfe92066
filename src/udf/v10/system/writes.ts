import type { Document } from "../../../db/document";
import { type Failure as StoreFailure, NotUnique, QueryError } from "../../../db/errors";
import { MAX_ROLES_PER_COLLECTION } from "../../../db/kinds/roles";
import { isNamed, NATIVE } from "../../../db/native";
import { sameValue } from "../../../values/order";
import { patch } from "../../../values/patch";
import { type Fields, NO_FIELDS, Ref, type Value } from "../../../values/value";
import { InvalidDefinition, invalidSchema } from "../collections/problems";
import type { Context } from "../context";
import { Doc } from "../documents/doc";
import { noteWrite, requireWritable, toStored } from "../documents/writes";
import { constraintFailure, translate } from "../errors";
import type { ConstraintFailure } from "../failure";
import { toId } from "../parameters";
import { type Rules, RULES } from "./rules";
import { checkMembers, checkShape, failureAt, optional, refined } from "./shapes";

/**
 * Writing the documents of system collections, in the shape that FQL v10 gives them. The names by which they refer
 * to each other may lead nowhere for now: whoever writes calls `checkSchema` once all is written.
 */

const CHOSEN_ID = optional(
  refined(
    { type: "ID | String | Long", fits: (value) => toId(value) !== undefined },
    (id: Value) => (toId(id) ?? 0n) < 0n && "id must be nonnegative",
  ),
);

function rulesOf(collection: number): Rules {
  return RULES.get(collection) as Rules;
}

export function createSystemDocument(context: Context, collection: number, given: Fields): Doc {
  requireWritable(context, "create");
  const { gate, execution } = context;
  const redefinition = gate.writes.supervisor?.redefinition(collection, given);
  if (redefinition)
    return changeSystemDocument(context, new Doc(redefinition.previous.ref), "replace", redefinition.params);
  const rules = rulesOf(collection);
  const heading = `Failed to create ${rules.name}.`;
  const content = new Map(given);
  const chosen = isNamed(collection) ? undefined : content.get("id");
  const id = chosen === undefined ? undefined : toId(chosen);
  if (chosen !== undefined) {
    refuse(context, heading, checkShape(CHOSEN_ID, id ?? toStored(context, chosen), ["id"]));
    content.delete("id");
  }
  const params = paramsOf(context, rules, heading, content, undefined, true);
  const document = explained(context, heading, collection, params, () =>
    id === undefined
      ? gate.writes.create(collection, params, "v10")
      : gate.writes.createWithId(new Ref(gate.databaseId, collection, id), params, "v10"),
  );
  const { ref, fields } = document;
  if (collection === NATIVE.collections || collection === NATIVE.functions)
    execution.createdDefinitions.add(ref.id);
  execution.schemaWrites.push({ context, heading, ref, previous: undefined });
  // The secret is stored nowhere, so only this value can show it.
  return fields.has("secret") ? new Doc(ref, undefined, { pinned: document }) : docOf(document);
}

export function changeSystemDocument(
  context: Context,
  { ref }: Doc,
  method: "update" | "replace",
  given: Fields,
): Doc {
  const { previous, heading } = begin(context, ref, method);
  const isWhole = method === "replace";
  const params = paramsOf(context, rulesOf(ref.collection), heading, given, previous, isWhole);
  const document = explained(context, heading, ref.collection, params, () =>
    context.gate.writes.update(ref, params, isWhole, "v10"),
  );
  context.execution.schemaWrites.push({ context, heading, ref, previous });
  return docOf(document);
}

export function deleteSystemDocument(context: Context, { ref }: Doc): Doc {
  const { previous, heading } = begin(context, ref, "delete");
  refuse(context, heading, rulesOf(ref.collection).check?.(context, previous, undefined) ?? []);
  explained(context, heading, ref.collection, NO_FIELDS, () => context.gate.writes.delete(ref));
  context.execution.schemaWrites.push({ context, heading, ref, previous });
  return new Doc(ref, undefined, { ...docOf(previous).options, pinned: "deleted" });
}

function docOf({ ref, name }: Document): Doc {
  return new Doc(ref, undefined, isNamed(ref.collection) ? { name } : undefined);
}

function begin(context: Context, ref: Ref, method: string): { previous: Document; heading: string } {
  requireWritable(context, method);
  const doc = new Doc(ref);
  const previous = doc.load(context, "Reading a document");
  if (typeof previous === "string") throw doc.failure(context, previous);
  if (ref.collection === NATIVE.collections) noteWrite(context, Number(ref.id), "definition");
  const which = isNamed(ref.collection) ? `\`${previous.name}\`` : `with id ${ref.id}`;
  const verb = method === "delete" ? method : "update";
  return { previous, heading: `Failed to ${verb} ${rulesOf(ref.collection).name} ${which}.` };
}

function refuse(context: Context, heading: string, failures: readonly ConstraintFailure[]): void {
  if (failures.length > 0) throw constraintFailure(context, heading, failures);
}

/** Checks what was given, and returns it under the names that the store has for it. */
function paramsOf(
  context: Context,
  rules: Rules,
  heading: string,
  given: Fields,
  previous: Document | undefined,
  isWhole: boolean,
): Fields {
  const params = new Map(toStored(context, given) as Fields);
  if (isWhole) {
    // A null also keeps out what FQL v4 would start from.
    for (const key of Object.keys(rules.fields))
      if (!params.has(key)) params.set(key, rules.defaults?.get(key) ?? null);
  }
  const next = patch(isWhole || !previous ? NO_FIELDS : previous.fields, params, true);
  const readOnly = (rules.readOnly ?? []).filter((key) => params.has(key));
  // What FQL v4 wrote, such as a name that is no identifier, may stay.
  const isKept = (key: string): boolean =>
    Object.hasOwn(rules.fields, key) &&
    next.has(key) &&
    sameValue(next.get(key) ?? null, previous?.fields.get(key) ?? null);
  const changed = [...params.keys()].filter((key) => !readOnly.includes(key) && !isKept(key));
  refuse(context, heading, [
    ...readOnly.map((key) => failureAt([key], "Failed to update field because it is readonly")),
    ...checkMembers(rules.fields, next, [], changed),
  ]);
  refuse(context, heading, rules.check?.(context, previous, next) ?? []);

  const stored = new Map<string, Value>();
  for (const [key, value] of params) {
    if (key === "database" && typeof value === "string")
      stored.set(key, context.gate.requireNamed(NATIVE.databases, value));
    else if (value !== null || Object.hasOwn(rules.fields, key))
      stored.set(key === "document" ? "instance" : key, value);
  }
  return stored;
}

/** Runs a write, and puts what the store finds wrong with the document into the words of FQL v10. */
function explained(
  context: Context,
  heading: string,
  collection: number,
  params: Fields,
  write: () => Document,
): Document {
  try {
    return write();
  } catch (thrown) {
    if (thrown instanceof InvalidDefinition)
      throw invalidSchema(context, thrown.problems, () => "Collection");
    if (!(thrown instanceof QueryError)) throw thrown;
    const { code, failures } = thrown;
    if (code === "validation failed")
      throw constraintFailure(
        context,
        heading,
        failures.map((failure) => reworded(failure, params)),
      );
    if (thrown instanceof NotUnique && thrown.paths.length > 0) throw translate(context, thrown);
    const isTaken =
      code === "instance not unique" || (code === "instance already exists" && isNamed(collection));
    const field = isNamed(collection) ? "name" : collection === NATIVE.credentials && "document";
    if (!isTaken || !field) throw translate(context, thrown);
    throw constraintFailure(context, "Failed unique constraint.", [failureAt([field], NOT_UNIQUE)]);
  }
}

const NOT_UNIQUE = "Failed unique constraint";

function reworded({ field, code, description }: StoreFailure, params: Fields): ConstraintFailure {
  const path = field.map((step, at) => (at === 0 && step === "instance" ? "document" : step));
  const uri = params.get("jwks_uri");
  if (code === "invalid migration") return { paths: [], message: description };
  if (code === "duplicate value") return failureAt(path, NOT_UNIQUE);
  if (code === "resources exceeded")
    return failureAt(
      [],
      `The maximum number of roles per resource (${MAX_ROLES_PER_COLLECTION}) have been exceeded.`,
    );
  if (code === "invalid uri" && typeof uri === "string" && !/^https:\/\//i.test(uri))
    return failureAt(path, `\`${uri}\` must be a valid https URI.`);
  return failureAt(path, description);
}
