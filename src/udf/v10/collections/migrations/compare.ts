import type { DataPath } from "../../../../db/errors";
import type { Context } from "../../context";
import { type ObjectType, printType } from "../field-types";
import { type Names, show } from "./log";
import { exists, type Slot, typeOf } from "./outline";
import type { Problem, Rewind } from "./rewind";
import { isSubtype } from "./subtypes";

/**
 * Each way in which the fields that a log leads back to are not the live ones.
 *
 * @param hasFields whether the submitted definition has any
 */
export function differences(
  context: Context,
  { slots, wildcard }: Rewind,
  live: ObjectType,
  hasFields: boolean,
): Problem[] {
  const problems: Problem[] = [];
  const report = (path: DataPath, message: string): number => problems.push({ path, message });
  for (const [name, { type }] of live.fields) {
    const slot = slots.get(name);
    const field = `Field ${show([name])}`;
    if (!slot) report([], `${field} is missing from the submitted schema`);
    else if (!exists(slot))
      report(["fields", name], `${field} is in the live schema, so it cannot be added or backfilled`);
    else if (!isSubtype(context, type, typeOf(slot)))
      report(
        ["fields", name],
        `${field} of type \`${printType(typeOf(slot))}\` does not match the live type \`${printType(type)}\``,
      );
  }
  for (const [name, slot] of slots) {
    if (live.fields.has(name) || !exists(slot)) continue;
    const [only, ...others] = unexplained([name], slot);
    if (slot.origin === "drop")
      report(["migrations"], `Field ${show([name])} was dropped but it doesn't exist in the live schema`);
    else if (only || wildcard)
      report(
        ["fields", name],
        `Field ${show(only && others.length === 0 ? only : [name])} is not present in the live schema`,
      );
  }
  if (live.wildcard && !wildcard) report([], "Missing wildcard definition");
  if (live.wildcard || wildcard !== "present") return problems;
  if (hasFields) report(["wildcard"], "Wildcard was not present in the live schema");
  else
    report(
      [],
      "All fields from the live schema are dropped, reintroducing the implicit wildcard that requires an `add_wildcard` migration.",
    );
  return problems;
}

/** A new object needs no entry of its own if each of its members is added. */
function unexplained(field: Names, slot: Slot): Names[] {
  if (!exists(slot)) return [];
  const { origin, type, members } = slot;
  if (origin !== "schema" || type.kind !== "object" || type.wildcard || !members?.size) return [field];
  return [...members].flatMap(([key, member]) => unexplained([...field, key], member));
}
