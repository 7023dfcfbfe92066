import type { Gate } from "../auth/gate";
import type { Document } from "../db/document";
import { NATIVE } from "../db/native";
import type { Ref } from "../values/value";
import { collectionId } from "./fields/refs";
import type { EntityModel } from "./model/model";

/** Whose rights apply, and which time is read. An `Execution` is one. */
export interface Reader {
  readonly gate: Gate;
  /** In microseconds; the present if undefined. With a time, the gate is one of `Gate.inThePast` or, for an event, `Gate.asOf`. */
  readonly at: number | undefined;
  /** The time is that of a subscription's event and not the caller's choice, so it takes no `history_read`. */
  readonly isEvent?: boolean;
}

/** Throws if the past is being read, and this collection's cannot be. */
export function requirePast({ gate, at, isEvent }: Reader, { collection }: EntityModel): void {
  if (at !== undefined && !isEvent) gate.outermost.past.require(collectionId(gate, collection), at);
}

/** Null for each document that is missing or that the caller may not read. */
export function findDocuments(
  reader: Reader,
  entity: EntityModel,
  refs: readonly Ref[],
): (Document | null)[] {
  if (refs.length === 0) return [];
  requirePast(reader, entity);
  return reader.gate.findMany(refs, reader.at);
}

/** The index of that name, if the time that is being read is open in the collections that it names. */
export function indexNamed({ gate, at, isEvent }: Reader, name: string): Ref {
  const ref = gate.requireNamed(NATIVE.indexes, name);
  if (at === undefined || isEvent) return ref;
  for (const { collections = [] } of gate.index(ref).sources)
    for (const collection of collections) gate.outermost.past.require(collection, at);
  return ref;
}
