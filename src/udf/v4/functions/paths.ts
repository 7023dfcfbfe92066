import { Document } from "../../../db/document";
import { invalidArgument, permissionDenied, QueryError } from "../../../db/errors";
import type { PathStep } from "../../../db/indexes/definition";
import { collectionRef } from "../../../db/native";
import { type Fields, isArray, isFields, Lambda, Ref, Transient, type Value } from "../../../values/value";
import { isAtLeast } from "../api-version";
import { any, boolean, type Cast, string, zeroOrMore } from "../casts";
import type { Context } from "../context";
import { at, mapAll, within } from "../failure";
import { deferred, type Form, lambda, named, optional, pure, since } from "../form";
import { rowCursor } from "../sets/reading";
import { FqlSet, wholeSet } from "../sets/set";
import { documentFields } from "../values/documents";
import { identical } from "../values/equality";
import { Event } from "../values/events";
import { idOf, UnresolvedRef } from "../values/names";
import { Page } from "../values/page";
import { wrongType } from "../values/types";

const path: Cast<PathStep[]> = zeroOrMore((step) => {
  if (typeof step !== "string" && typeof step !== "bigint") throw wrongType(step, "String", "Integer");
  return step;
});

/** What a path can name in a value, under every name that it ever had. */
function member(context: Context, value: Value, step: PathStep): Value | undefined {
  if (typeof step === "bigint") {
    const items = value instanceof Page ? value.data : value;
    return isArray(items) ? items[Number(step)] : undefined;
  }
  if (isFields(value)) return value.get(step);
  if (value instanceof Document) {
    if (step === "ref") return value.ref;
    if (step === "ts") return BigInt(value.ts);
    if (step === "source") return documentFields(context, value).get(step);
    return step === "class" ? member(context, value.ref, step) : value.fields.get(step);
  }
  if (value instanceof Ref) {
    if (step === "id") return idOf(context, value);
    if (step === "collection" || step === "class") return collectionRef(value.database, value.collection);
    return step === "database" ? context.gate.databaseRef(value.database) : undefined;
  }
  if (value instanceof Event) {
    // Version 5 ended the habit of actions to equal their older names.
    if (step === "action" && isAtLeast(context.version, "5")) return value.action.name;
    if (step === "instance" || step === "resource") return value.ref;
    if (step === "data" && value.values.length === 1) return value.values[0];
    return (
      value.toPlain().get(step) ??
      value.changes?.get(step) ??
      (step === "data" && value.changes ? null : undefined)
    );
  }
  const isOpaque = !(value instanceof Transient) || value instanceof UnresolvedRef;
  return isOpaque ? undefined : member(context, value.toPlain(), step);
}

function selectOne(context: Context, from: Value, steps: readonly PathStep[]): Value | undefined {
  let value: Value | undefined = from;
  for (const step of steps) {
    value = member(context, value, step);
    if (value === undefined) break;
  }
  return value;
}

/** Passes through arrays, and gathers all that it finds. */
function selectAll(context: Context, from: Value, steps: readonly PathStep[]): Value[] {
  const found: Value[] = [];
  const visit = (value: Value | undefined, depth: number): void => {
    const step = steps[depth];
    context.gate.transaction.spend(1);
    if (isArray(value) && typeof step !== "bigint") for (const item of value) visit(item, depth);
    else if (value !== undefined && step !== undefined) visit(member(context, value, step), depth + 1);
    else if (value !== undefined) found.push(value);
  };
  visit(from, 0);
  return found;
}

const container: Cast<Value> = (value) => (value instanceof UnresolvedRef ? value.toPlain() : value);

const SELECT_ALL = pure({ select_all: path, from: container, default: optional(deferred) }, (args, context) =>
  selectAll(context, args.from, args.select_all),
);

const CONTAINS = pure(
  { contains: path, in: any },
  (args, context) => selectOne(context, args.in, args.contains) !== undefined,
);

function containsValue(context: Context, value: Value, whole: Value): boolean {
  if (whole instanceof FqlSet) {
    const lower = [{ cursor: rowCursor(value), side: "before" } as const];
    const rows = whole.rows(context, { ...wholeSet(1), lower });
    if (!rows) throw permissionDenied();
    const [first] = rows;
    return first !== undefined && identical(first.element, value);
  }
  return partsOf(context, whole).some((part) => identical(part, value));
}

function partsOf(context: Context, whole: Value): readonly Value[] {
  const named = (...keys: string[]): Value[] =>
    keys.map((key) => member(context, whole, key)).filter((part) => part !== undefined);
  if (isArray(whole)) return whole;
  if (isFields(whole)) return [...whole.values()];
  if (whole instanceof Ref) return named("id", "collection", "database");
  if (whole instanceof Document) return [...named("ref", "class", "ts"), ...whole.fields.values()];
  if (whole instanceof Event)
    return [...named("ts", "action", "document"), ...(whole.changes?.values() ?? whole.values)];
  if (whole instanceof Page) return named("data", "before", "after");
  if (whole instanceof Lambda) return [];
  throw at(invalidArgument("Object, Array, Page, Set, or Ref expected, Scalar provided."), "in");
}

/** What is wrong with either side is reported together. */
function mergeOperands(context: Context, left: Value, right: Value): Fields[] {
  const mergeable: Cast<Fields> = (value) => {
    const members = value instanceof Document ? documentFields(context, value) : value;
    if (!isFields(members)) throw wrongType(value, "Object");
    return members;
  };
  const sides = [
    () => within("merge", () => [mergeable(left)]),
    () => within("with", () => zeroOrMore(mergeable)(right)),
  ];
  return mapAll(sides, (side) => side()).flat();
}

export const PATHS: readonly Form[] = [
  pure(
    { select: path, from: container, all: optional(boolean), default: optional(deferred) },
    (args, context) => {
      if (args.all) return selectAll(context, args.from, args.select);
      const value = selectOne(context, args.from, args.select);
      if (value !== undefined) return value;
      if (args.default) return args.default();
      throw at(
        new QueryError("value not found", `Value not found at path [${args.select.join(",")}].`),
        "from",
      );
    },
  ),
  SELECT_ALL,
  named("select_as_index", SELECT_ALL),
  CONTAINS,
  since("3", named("contains_path", CONTAINS)),
  since(
    "3",
    pure({ contains_field: string, in: any }, (args, context) => {
      if (isArray(args.in)) throw at(wrongType(args.in, "Object"), "in");
      return member(context, args.in, args.contains_field) !== undefined;
    }),
  ),
  since(
    "3",
    pure({ contains_value: any, in: any }, (args, context) =>
      containsValue(context, args.contains_value, args.in),
    ),
  ),
  pure({ merge: any, with: any, lambda: optional(lambda) }, (args, context) => {
    const [first, ...others] = mergeOperands(context, args.merge, args.with);
    const result = new Map(first);
    context.gate.transaction.spend(result.size);
    for (const [key, right] of others.flatMap((members) => [...members])) {
      const value = args.lambda ? args.lambda.apply(context, [key, result.get(key) ?? null, right]) : right;
      if (value === null) result.delete(key);
      else result.set(key, value);
    }
    return result;
  }),
];
