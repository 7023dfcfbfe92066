import type { DataPath } from "../../../../db/errors";
import type { Context } from "../../context";
import type { Expression } from "../../syntax/nodes";
import { ANY, type FieldType, NULL, type ObjectType, printType, unionOf } from "../field-types";
import { type Entry, type Names, show } from "./log";
import { copyOf, exists, find, place, type Slot, slotsOf, typeOf } from "./outline";
import { isSubtype } from "./subtypes";

/** A field that a migration brings about. */
export interface Target {
  readonly field: Names;
  readonly type: FieldType;
  /** For the documents that have no value to put there. */
  readonly backfill: Expression | undefined;
}

/** What is done to each document. */
export type Step =
  | { readonly kind: "add"; readonly target: Target }
  | { readonly kind: "drop"; readonly field: Names }
  | { readonly kind: "move"; readonly field: Names; readonly to: Names; readonly type: FieldType }
  | { readonly kind: "split"; readonly field: Names; readonly to: readonly Target[] }
  | { readonly kind: "move_conflicts"; readonly into: Names }
  | { readonly kind: "move_wildcard"; readonly into: Names; readonly kept: ReadonlySet<string> };

export interface Problem {
  /** Within the definition. */
  readonly path: DataPath;
  readonly message: string;
}

const CATCH_ALL = unionOf([{ kind: "object", fields: new Map(), wildcard: ANY }, NULL]);

/** Undoes entries of the log on the submitted fields, last to first. That should lead to the live fields. */
export class Rewind {
  readonly slots: Map<string, Slot>;
  /** `added` if it is only brought about by a later entry. */
  wildcard: "present" | "added" | undefined;
  /** From the last to the first. */
  readonly steps: Step[] = [];
  readonly problems: Problem[] = [];
  private position = 0;
  private movesConflicts = false;

  /** @param applied how many of the entries have run already */
  constructor(
    private readonly context: Context,
    submitted: ObjectType,
    entries: readonly Entry[],
    applied: number,
  ) {
    this.slots = slotsOf(submitted);
    this.wildcard = submitted.wildcard && "present";
    for (this.position = entries.length - 1; this.position >= applied; this.position--) {
      context.spend(this.slots.size);
      this.undo(entries[this.position] as Entry);
    }
    for (this.position = applied; this.position < entries.length; this.position++) {
      const entry = entries[this.position];
      if (entry?.kind === "backfill" && this.slotAt(entry.field)?.origin === "backfill")
        this.fail(
          `Field ${show(entry.field)} is backfilled without being declared by an \`add\` or \`split\` migration`,
        );
    }
  }

  private fail(message: string): void {
    this.problems.push({ path: ["migrations", this.position], message });
  }

  private slotAt(field: Names): Slot | undefined {
    const slot = find(this.slots, field);
    return typeof slot === "string" ? undefined : slot;
  }

  private require(field: Names, ifMissing: string, ifBesideWildcard: string): Slot | undefined {
    const slot = find(this.slots, field);
    if (typeof slot !== "string") return slot;
    this.fail(slot === "missing" ? ifMissing : ifBesideWildcard);
    return undefined;
  }

  private undo(entry: Entry): void {
    if (entry.kind === "add") this.add(entry.field);
    else if (entry.kind === "drop") this.drop(entry.field);
    else if (entry.kind === "backfill") this.backfill(entry.field, entry.value);
    else if (entry.kind === "move") this.move(entry.field, entry.to);
    else if (entry.kind === "split") this.split(entry.field, entry.to);
    else if (entry.kind === "move_conflicts") this.moveConflicts(entry.into);
    else if (entry.kind === "move_wildcard") this.moveWildcard(entry.into);
    else if (this.wildcard === "present") this.wildcard = "added";
    else if (this.wildcard) this.fail("Cannot add a wildcard twice");
    else this.fail("Cannot add wildcard, as the submitted schema lacks a wildcard");
  }

  private backfill(field: Names, value: Expression): void {
    const name = show(field);
    const absent = `Cannot backfill field ${name}, as it is not in the submitted schema`;
    const slot = this.require(
      field,
      absent,
      `Cannot backfill field, as there is a wildcard in the same struct as ${name}`,
    );
    if (!slot) return;
    const refusals: Partial<Record<Slot["origin"], string>> = {
      backfill: `Cannot backfill field ${name} multiple times`,
      add: `Cannot add field ${name} after it's backfilled`,
      "split target": `Cannot split field ${name}: cannot split into a field after it's backfilled`,
      "move target": absent,
    };
    const refusal = refusals[slot.origin];
    if (refusal) this.fail(refusal);
    else place(this.slots, field, { ...slot, origin: "backfill", value });
  }

  private target(field: Names, slot: Slot): Target {
    const type = typeOf(slot);
    const backfill = slot.origin === "schema" || slot.origin === "backfill" ? slot.value : undefined;
    if (slot.origin === "schema" && !backfill && !isSubtype(this.context, NULL, type))
      this.fail(`Cannot declare non-nullable field ${show(field)}: it has no default and no backfill value`);
    return { field, type, backfill };
  }

  private add(field: Names): void {
    const name = show(field);
    const slot = this.require(
      field,
      `Cannot add field, as ${name} is not in the submitted schema`,
      `Cannot add field, as there is a wildcard in the same struct as ${name}`,
    );
    if (!slot) return;
    const refusals: Partial<Record<Slot["origin"], string>> = {
      add: `Cannot add field ${name} twice`,
      "split target": `Cannot split field: field ${name} cannot both be added and be a split output`,
      "move target": `Cannot move into field ${name} as it was also added`,
    };
    const refusal = refusals[slot.origin];
    if (refusal) {
      this.fail(refusal);
      return;
    }
    const target = this.target(field, slot);
    const mayConflict = this.wildcard === "present" && field.length === 1;
    if (mayConflict && !this.movesConflicts && !isSubtype(this.context, ANY, target.type))
      this.fail(`Cannot add field, as ${name} conflicts with the wildcard`);
    this.steps.push({ kind: "add", target });
    place(this.slots, field, { ...slot, origin: "add" });
  }

  private drop(field: Names): void {
    const slot = this.slotAt(field);
    const parent = field.length > 1 && this.slotAt(field.slice(0, -1));
    if (slot && exists(slot))
      this.fail(`Cannot drop field ${show(field)}. Dropped fields must be removed from schema`);
    else if (parent === undefined)
      this.fail(`Cannot drop field ${show(field)}, as the parent object was removed`);
    else if (parent && !parent.members)
      this.fail(`Cannot drop field ${show(field)}, as the parent is not an object`);
    else place(this.slots, field, { origin: "drop", type: ANY });
    this.steps.push({ kind: "drop", field });
  }

  private move(field: Names, to: Names): void {
    const name = show(field);
    const moved = this.require(
      to,
      `Cannot move field ${name}, as it is not in the live schema`,
      `Cannot move field ${show(to)} into a struct with a wildcard definition`,
    );
    if (!moved) return;
    const left = find(this.slots, field);
    if (left === moved) {
      this.fail("Cannot move a field to itself");
      return;
    }
    if (left === "beside wildcard") {
      this.fail(`Cannot move field ${name} out of a struct with a wildcard definition`);
    } else if (left !== "missing" && exists(left)) {
      // It may stay in the schema if documents can do without it, or if it has a default to refill it with.
      const backfill = left.origin === "schema" ? left.value : undefined;
      if (backfill) this.steps.push({ kind: "add", target: { field, type: typeOf(left), backfill } });
      else if (left.origin === "drop" || !isSubtype(this.context, NULL, typeOf(left)))
        this.fail(`Cannot move field ${name}, as it is in the submitted schema`);
    }
    const parent = field.length > 1 && this.slotAt(field.slice(0, -1));
    if (parent === undefined) this.fail(`Cannot move field ${name}, as the parent object was removed.`);
    else if (parent && !parent.members && parent.origin !== "drop")
      this.fail(`Cannot move field ${name}, as the parent value is not an object.`);
    // A copy, since the two must not share their members.
    const before = copyOf(moved);
    place(this.slots, to, { ...moved, origin: "move target" });
    place(this.slots, field, before);
    this.steps.push({ kind: "move", field, to, type: typeOf(before) });
  }

  private split(field: Names, to: readonly Names[]): void {
    const source = find(this.slots, field);
    if (source === "beside wildcard") {
      this.fail(`Cannot split field ${show(field)}, which is in a struct with a wildcard definition`);
    } else if (source !== "missing" && exists(source) && !to.map(show).includes(show(field))) {
      if (source.origin === "split") this.fail("Cannot split field twice");
      else if (source.origin === "drop") this.fail("Cannot drop field that was split");
      else this.fail("Cannot split field: field is still present in submitted schema");
    }
    const targets = to.flatMap((each) => {
      const slot = this.require(
        each,
        `Cannot split field, as ${show(each)} is not in the submitted schema`,
        `Cannot split into field ${show(each)}, which is in a struct with a wildcard definition`,
      );
      if (!slot) return [];
      if (slot.origin === "add") this.fail("Cannot add a field that is also created by a split");
      if (slot.origin === "split target") this.fail("Cannot split into a field that is already split into");
      if (slot.origin === "move target") this.fail("Cannot move into a field that is also a split target");
      place(this.slots, each, { ...slot, origin: "split target" });
      return this.target(each, slot);
    });
    place(this.slots, field, { origin: "split", type: unionOf([...targets.map(({ type }) => type), NULL]) });
    this.steps.push({ kind: "split", field, to: targets });
  }

  private checkCatchAll(into: Names): void {
    const absent = `Cannot move wildcard conflicts to field ${show(into)}, as it is not in the submitted schema`;
    const beside = `Cannot move wildcard conflicts to field, as there is a wildcard in the same struct as ${show(into)}`;
    const slot = this.require(into, absent, beside);
    if (!slot || slot.origin === "drop") return;
    const type = typeOf(slot);
    if (!exists(slot)) this.fail(absent);
    else if (!isSubtype(this.context, type, CATCH_ALL) || !isSubtype(this.context, CATCH_ALL, type))
      this.fail(`Wildcard conflicts field must have the type \`${printType(CATCH_ALL)}\``);
  }

  private moveConflicts(into: Names): void {
    if (this.wildcard === "present") this.checkCatchAll(into);
    else this.fail("Cannot move wildcard conflicts, as there is no wildcard in the submitted schema");
    this.movesConflicts = true;
    this.steps.push({ kind: "move_conflicts", into });
  }

  private moveWildcard(into: Names): void {
    if (this.wildcard === "present")
      this.fail("Cannot move wildcard, as there is still a wildcard in the submitted schema");
    else this.checkCatchAll(into);
    const kept = new Set([...this.slots].filter(([, slot]) => exists(slot)).map(([name]) => name));
    this.steps.push({ kind: "move_wildcard", into, kept });
    this.wildcard = "present";
  }
}
