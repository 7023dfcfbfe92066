import type { Gate } from "../../auth/gate";
import { invalidArgument } from "../../db/errors";
import { parseId } from "../../db/ids";
import { NATIVE } from "../../db/native";
import { comparable } from "../../values/typed";
import { Ref, type Value } from "../../values/value";
import type { EntityModel, SchemaModel } from "../model/model";

export function entityNamed(model: SchemaModel, name: string): EntityModel {
  return model.objects.get(name) as EntityModel;
}

/** Names are looked up on each request, as FQL would: a collection may have been deleted since the import. */
export function collectionId(gate: Gate, name: string): number {
  return Number(gate.requireNamed(NATIVE.collections, name).id);
}

export function refTo(gate: Gate, entity: EntityModel, id: Value | undefined): Ref {
  if (typeof id !== "string" && typeof id !== "bigint") {
    throw invalidArgument(`The ID of a '${entity.name}' document expected.`);
  }
  return new Ref(gate.databaseId, collectionId(gate, entity.collection), parseId(String(id)));
}

/** What a stored ref or bare id leads to. Null for a ref into another collection, and for any other value. */
export function storedRef(gate: Gate, collection: number, value: Value): Ref | null {
  const id = value instanceof Ref && value.collection !== collection ? null : comparable("Ref", value);
  return typeof id === "bigint" ? new Ref(gate.databaseId, collection, id) : null;
}
