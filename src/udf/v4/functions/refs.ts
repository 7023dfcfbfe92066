import { invalidArgument } from "../../../db/errors";
import { parseId } from "../../../db/ids";
import { collectionRef, isNamed, NATIVE } from "../../../db/native";
import { Ref, type Value } from "../../../values/value";
import { type Cast, databaseRef, nothing, string } from "../casts";
import { type Form, named, optional, pure, since, unary, writing } from "../form";
import { BUILT_IN_NAMES, documentRef, lookUp, UnresolvedRef } from "../values/names";
import { wrongType } from "../values/types";

const scope: Cast<number> = (value) => Number(databaseRef(value).id);

const scopeOrNull: Cast<number | undefined> = (value) => {
  if (value === null) return undefined;
  if (value instanceof UnresolvedRef || (value instanceof Ref && value.collection === NATIVE.databases))
    return scope(value);
  throw wrongType(value, "Database Ref", "Null");
};

const numberedCollection: Cast<Ref | UnresolvedRef> = (value: Value) => {
  if (value instanceof UnresolvedRef && value.kind === NATIVE.collections && value.id === undefined)
    return value;
  if (!(value instanceof Ref) || value.collection !== NATIVE.collections)
    throw wrongType(value, "Collection Ref");
  if (isNamed(Number(value.id)))
    throw invalidArgument("Regular Class Ref expected, Schema Class Ref provided.");
  return value;
};

const id: Cast<bigint> = (value) => {
  if (typeof value !== "string" && typeof value !== "bigint") throw wrongType(value, "String", "Number");
  return typeof value === "string" ? parseId(value) : value;
};

function byName(name: string, kind: number): Form {
  return named(
    name,
    pure({ name: string, scope: optional(scope) }, (args, context) =>
      lookUp(context, kind, args.name, args.scope),
    ),
  );
}

const NEW_ID = writing({ new_id: nothing }, (_args, { gate }) => String(gate.writes.newId()));

export const REFS: readonly Form[] = [
  // The collection says which database it is in, so a scope adds nothing.
  pure({ ref: numberedCollection, id, scope: optional(scope) }, (args) => documentRef(args.ref, args.id)),
  byName("database", NATIVE.databases),
  byName("collection", NATIVE.collections),
  byName("class", NATIVE.collections),
  byName("index", NATIVE.indexes),
  byName("function", NATIVE.functions),
  byName("role", NATIVE.roles),
  since("4", byName("access_provider", NATIVE.accessProviders)),
  ...Array.from(BUILT_IN_NAMES, ([name, kind]) => {
    const form = unary(name, scopeOrNull, (database, { gate }) =>
      collectionRef(database ?? gate.databaseId, kind),
    );
    return kind === NATIVE.accessProviders ? since("4", form) : form;
  }),
  NEW_ID,
  named("next_id", NEW_ID),
];
