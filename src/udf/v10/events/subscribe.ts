import type { Members } from "../../../db/feed/feeds";
import { isNative } from "../../../db/native";
import { membersOf } from "../collections/definition";
import { columnsOf, pathOf } from "../collections/indexes";
import { type FieldPath, parsePath, printPath } from "../collections/paths";
import { Closure } from "../compile/closure";
import { type Context, READ } from "../context";
import { Doc } from "../documents/doc";
import { invalidArgument } from "../errors";
import { CONFINED, WITHIN_SERVER } from "../functions/confine";
import { IndexSet } from "../sets/index-set";
import type { FqlSet } from "../sets/set";
import { ArraySet } from "../sets/sources";
import { MapSet, PageSizeSet, WhereSet } from "../sets/steps";
import { textOf } from "../syntax/source";
import type { FqlFunction } from "../values/functions";
import { EventSource, type Transformation } from "./event-source";

/** Which sets can be the source of events. */

const UNSUPPORTED: Partial<Record<string, string>> = {
  concat: "concatenated sets",
  distinct: "distinct sets",
  flatMap: "`.flatMap()` sets",
  reverse: "sets that have been reversed",
  sequence: "sets created from `Set.sequence()`",
  toSet: "array sets",
};

const IN_THE_PAST = "streaming is not supported for sets created within an `at()` expression.";
const NOT_A_USER_COLLECTION = "only collections and user defined indexes are streamable.";

type Refuse = (reason: string) => never;

/** @param fields the arguments of `eventsOn`; undefined for `eventSource` */
export function eventSourceOf(
  context: Context,
  set: FqlSet,
  method: string,
  fields?: readonly FqlFunction[],
): EventSource {
  const refuse: Refuse = (reason) => {
    throw context.failure("invalid_receiver", `can't call \`.${method}()\` because ${reason}`);
  };
  context.require(READ, `\`${method}\``);
  if (context.time?.isChosen) refuse(IN_THE_PAST);
  const watched = (fields ?? []).map((field, at) => watchedPath(context, field, at));
  const transformations: Transformation[] = [];
  let base = set;
  for (;;) {
    if (base instanceof WhereSet || base instanceof MapSet) {
      if (base.time?.isChosen) refuse(IN_THE_PAST);
      transformations.push([base.kind, base.callback]);
      base = base.source;
    } else if (base instanceof PageSizeSet) base = base.source;
    else if (base.kind === CONFINED || base.kind === WITHIN_SERVER) base = base.parts()[0] as FqlSet;
    else break;
  }
  const members = membersIn(context, base, refuse);
  if (fields && transformations.length > 0) refuse("it was not called on the source set.");
  requireReadable(context, members.collection);
  requireCovered(context, members, watched);
  return new EventSource(context.gate.feeds.begin(), members, watched, transformations.reverse());
}

export function requireReadable(context: Context, collection: number): void {
  const { gate } = context;
  if (gate.sets.mayOpen(collection)) return;
  const message = `Insufficient privileges to read from collection ${gate.collectionName(collection) ?? ""}.`;
  throw context.failure("permission_denied", message);
}

function watchedPath(context: Context, field: FqlFunction, position: number): FieldPath {
  const text = field instanceof Closure ? textOf(field.code.span) : "";
  const path = text.startsWith(".") ? parsePath(text) : undefined;
  if (!path) throw invalidArgument(context, String(position), "invalid field path given");
  return path;
}

function membersIn(context: Context, set: FqlSet, refuse: Refuse): Members {
  if (set instanceof IndexSet) {
    const { collection, index, terms, from, to } = set.range;
    if (set.time?.isChosen) refuse(IN_THE_PAST);
    if (from ?? to) refuse("range queries are not supported yet, use `.where()` method instead.");
    if (isNative(collection)) refuse(NOT_A_USER_COLLECTION);
    return { collection, index, terms };
  }
  if (!(set instanceof ArraySet && set.kind === "single"))
    refuse(
      `streaming is not supported on ${UNSUPPORTED[set.kind] ?? `sets returned from \`.${set.kind}()\``}.`,
    );
  const [doc] = set.items;
  if (!(doc instanceof Doc))
    refuse("streaming on `Set.single()` is only supported if its element is a document.");
  const { database, collection, id } = doc.ref;
  if (doc.time?.isChosen) refuse(IN_THE_PAST);
  if (isNative(collection) || database !== context.gate.databaseId) refuse(NOT_A_USER_COLLECTION);
  if (context.gate.lookUp(doc.ref, "read") === "permission denied") {
    const message = "Insufficient privileges to create a stream on the source document.";
    throw context.failure("permission_denied", message);
  }
  return { collection, id };
}

/** An index tells only of changes to what it covers. With `ts`, that is every change. */
function requireCovered(context: Context, members: Members, watched: readonly FieldPath[]): void {
  if ("id" in members) return;
  const { gate } = context;
  const name = gate.sets.indexOn(members.collection, members.index)?.declared?.names[0];
  const definition = gate.collectionDefinition(members.collection)?.fields;
  const index = name !== undefined && definition && membersOf(definition, "indexes").get(name);
  if (!index) return;
  const columns = [...columnsOf(index, "terms"), ...columnsOf(index, "values")];
  const covered = new Set([".id", ...columns.map((column) => printPath(pathOf(column)))]);
  const missing = watched.map(printPath).filter((path) => !covered.has(path));
  if (missing.length === 0 || covered.has(".ts")) return;
  const list = missing.map((path) => `\`${path}\``).join(", ");
  throw invalidArgument(context, "fields", `${list} not covered by the \`${name}\` index.`);
}
