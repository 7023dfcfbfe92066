import type { Expression } from "../../syntax/nodes";
import type { Field, FieldType, ObjectType } from "../field-types";
import type { Names } from "./log";

/** What a field is at some point of the log. One that a later entry brings about does not exist yet. */
export interface Slot {
  /** The nearest later entry that concerns it, or `schema` if there is none. */
  readonly origin: "schema" | "backfill" | "drop" | "split" | "add" | "split target" | "move target";
  readonly type: FieldType;
  /** Of an object type. */
  readonly members?: Map<string, Slot> | undefined;
  /** Its default, or its backfill. */
  readonly value?: Expression | undefined;
}

export function exists({ origin }: Slot): boolean {
  return origin !== "add" && origin !== "split target" && origin !== "move target";
}

export function slotsOf({ fields }: ObjectType): Map<string, Slot> {
  const slotOf = ({ type, default: value }: Field): Slot => ({
    origin: "schema",
    type,
    value,
    members: type.kind === "object" ? slotsOf(type) : undefined,
  });
  return new Map([...fields].map(([key, field]) => [key, slotOf(field)]));
}

/** Without the members that do not exist yet. */
export function typeOf({ type, members }: Slot): FieldType {
  if (type.kind !== "object" || !members) return type;
  const existing = [...members].filter(([, slot]) => exists(slot));
  return { ...type, fields: new Map(existing.map(([key, slot]) => [key, { type: typeOf(slot) }])) };
}

/** A field beside a nested wildcard cannot be migrated, since other fields may be in its way. */
export function find(
  slots: Map<string, Slot>,
  [name = "", ...rest]: Names,
): Slot | "missing" | "beside wildcard" {
  const slot = slots.get(name);
  if (!slot || rest.length === 0) return slot ?? "missing";
  if (slot.origin !== "schema" || slot.type.kind !== "object" || !slot.members) return "missing";
  return slot.type.wildcard ? "beside wildcard" : find(slot.members, rest);
}

/** Does nothing unless its parent is an object. */
export function place(slots: Map<string, Slot> | undefined, [name = "", ...rest]: Names, slot: Slot): void {
  if (rest.length === 0) slots?.set(name, slot);
  else if (slots) place(slots.get(name)?.members, rest, slot);
}

export function copyOf(slot: Slot): Slot {
  return {
    ...slot,
    members: slot.members && new Map([...slot.members].map(([key, each]) => [key, copyOf(each)])),
  };
}
