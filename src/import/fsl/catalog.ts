import type { Gate } from "../../auth/gate";
import type { Document } from "../../db/document";
import { builtInRoleOf } from "../../db/kinds/built-in-roles";
import { NATIVE } from "../../db/native";
import { isArray, isFields, Lambda, Ref, type Value } from "../../values/value";
import { type Definition, ITEM_KINDS, type ItemKind } from "./item";

/** A definition that the database holds. */
export interface Stored extends Definition {
  readonly ref: Ref;
  /** Whether FSL can say it. It can say any collection, but no function, role or provider of FQL v4. */
  readonly isPrintable: boolean;
  /** Whether a push that omits it deletes it. What FQL v4 made, or GraphQL uses, is left alone. */
  readonly isOwned: boolean;
}

export function storedDefinitions(gate: Gate): Stored[] {
  return ITEM_KINDS.flatMap((kind) =>
    gate.schema.definitions(kind).map((each) => storedOf(gate, kind, each)),
  );
}

function storedOf(gate: Gate, kind: ItemKind, document: Document): Stored {
  const { ref, name, data } = document;
  const fields = new Map(document.fields);
  const role = fields.get("role");
  const roleName = role instanceof Ref ? gate.nameOf(role) : undefined;
  // FQL v4 lets a role of the user's be called `admin`, which in FSL would be the built-in one.
  if (roleName !== undefined && !builtInRoleOf(roleName)) fields.set("role", roleName);
  const isV10 =
    gate.schema.isFromV10(document) && ![...fields].some(([key, value]) => key !== "data" && holdsV4(value));
  return {
    kind,
    name,
    fields,
    ref,
    isPrintable: isV10 || kind === NATIVE.collections,
    isOwned: isV10 && !data.has("gql"),
  };
}

function holdsV4(value: Value): boolean {
  if (isArray(value)) return value.some(holdsV4);
  return isFields(value)
    ? [...value.values()].some(holdsV4)
    : value instanceof Ref || value instanceof Lambda;
}
