import type { Document } from "../../../../db/document";
import { ConstraintError, showPath } from "../../../../db/errors";
import type { Migration } from "../../../../db/store";
import { withoutNullMembers } from "../../../../values/patch";
import { type Fields, isFields, NO_FIELDS, type Value, valueAt } from "../../../../values/value";
import type { Context } from "../../context";
import { typeProblems } from "../check-definitions";
import type { Conformance } from "../conformance";
import { evaluateDefault } from "../defaults";
import { documentTypeOf, type FieldType } from "../field-types";
import { InvalidDefinition } from "../problems";
import { differences } from "./compare";
import { countApplied, entriesOf, type Names, show } from "./log";
import { type Problem, Rewind, type Step, type Target } from "./rewind";

/** What the new entries of a definition's log do to a document. Throws `InvalidDefinition`. */
export function migrationBetween(
  context: Context,
  conformance: Conformance,
  previous: Document,
  definition: Document,
): Migration | undefined {
  const invalid = (problems: readonly Problem[]): InvalidDefinition =>
    new InvalidDefinition(problems.map((problem) => ({ ...problem, holder: definition.ref })));
  const submitted = documentTypeOf(definition);
  const entries = entriesOf(definition.fields);
  const rewind = new Rewind(context, submitted, entries, countApplied(entriesOf(previous.fields), entries));
  const problems =
    rewind.problems.length > 0
      ? rewind.problems
      : differences(context, rewind, documentTypeOf(previous), submitted.fields.size > 0);
  if (problems.length > 0) {
    // A misspelt type fits nothing, and is the likelier cause.
    const causes = typeProblems(context, definition);
    throw invalid(causes.length > 0 ? causes : problems);
  }
  const steps = rewind.steps.toReversed();
  if (steps.length === 0) return undefined;
  // These sort values by type, so a name that leads nowhere yet would send references to the wrong field.
  if (steps.some(({ kind }) => kind === "split" || kind === "move_conflicts")) {
    const unknown = typeProblems(context, definition);
    if (unknown.length > 0) throw invalid(unknown);
  }

  const refusal = (message: string): InvalidDefinition => invalid([{ path: ["migrations"], message }]);
  const targets = steps.flatMap((step) =>
    step.kind === "add" ? step.target : step.kind === "split" ? step.to : [],
  );
  const backfills = new Map(
    targets.map((target) => [target, backfillOf(context, conformance, target, refusal)]),
  );
  return ({ ref, data }) => {
    context.spend(steps.length);
    const draft = new Draft(data, conformance, backfills, (reason) =>
      refusal(`Cannot migrate document ${ref.id}: ${reason}`),
    );
    for (const step of steps) draft.apply(step);
    return draft.finish();
  };
}

/** It is evaluated once, so every document gets the same value. */
function backfillOf(
  context: Context,
  conformance: Conformance,
  { field, type, backfill }: Target,
  refusal: (message: string) => Error,
): Value {
  if (!backfill) return null;
  let value: Value;
  try {
    value = withoutNullMembers(evaluateDefault(context, backfill, field));
  } catch (thrown) {
    throw thrown instanceof ConstraintError ? refusal(thrown.message) : thrown;
  }
  const [violation] = conformance.violations(type, value, field);
  if (!violation) return value;
  throw refusal(
    `Failed to convert backfill value. ${violation.paths.map(showPath).join()}: ${violation.message}`,
  );
}

/** One document's data on its way through the steps. Only `drop` ever loses a value. */
class Draft {
  /** The values that were in the way of added fields, until they are moved. */
  private conflicts: [string, Value][] = [];

  constructor(
    private data: Fields,
    private readonly conformance: Conformance,
    private readonly backfills: ReadonlyMap<Target, Value>,
    private readonly refusal: (reason: string) => Error,
  ) {}

  apply(step: Step): void {
    switch (step.kind) {
      case "add":
        this.add(step.target);
        break;
      case "drop":
        this.take(step.field);
        break;
      case "move":
        this.fill(step.to, step.type, this.take(step.field));
        break;
      case "split": {
        const value = this.take(step.field);
        const home = step.to.find(({ type }) => this.conformance.fits(type, value)) ?? step.to.at(-1);
        for (const target of step.to)
          this.fill(
            target.field,
            target.type,
            target === home && value !== null ? value : (this.backfills.get(target) ?? null),
          );
        break;
      }
      case "move_conflicts":
        this.gather(step.into, this.conflicts);
        this.conflicts = [];
        break;
      case "move_wildcard": {
        const extra = [...this.data].filter(([name]) => !step.kept.has(name));
        if (extra.length > 0) this.data = new Map([...this.data].filter(([name]) => step.kept.has(name)));
        this.gather(step.into, extra);
      }
    }
  }

  finish(): Fields {
    const [name] = this.conflicts[0] ?? [];
    if (name !== undefined) throw this.refusal(`it has a value of another type within ${show([name])}`);
    return this.data;
  }

  private add(target: Target): void {
    const { field, type } = target;
    const value = valueAt(this.data, ...field);
    if (value !== undefined && this.conformance.fits(type, value)) return;
    if (value !== undefined) this.conflicts.push([field[0] ?? "", this.take(field)]);
    // Its parent may be new as well.
    const parent = field.slice(0, -1);
    if (valueAt(this.data, ...parent) === undefined) this.put(parent, NO_FIELDS);
    this.put(field, this.backfills.get(target) ?? null);
  }

  /** A name that is taken there gets underscores in front. */
  private gather(into: Names, members: readonly [string, Value][]): void {
    if (members.length === 0) return;
    const present = this.take(into) ?? NO_FIELDS;
    if (!isFields(present)) throw this.refusal(`${show(into)} is not an object`);
    const gathered = new Map(present);
    const underscores = (name: string): number => name.search(/[^_]|$/);
    for (const [name, value] of members.toSorted(([a], [b]) => underscores(a) - underscores(b))) {
      let free = name;
      while (gathered.has(free)) free = `_${free}`;
      gathered.set(free, value);
    }
    this.put(into, gathered);
  }

  private take(field: Names): Value {
    const value = valueAt(this.data, ...field) ?? null;
    if (value !== null) this.data = this.changed(this.data, field, 0, null);
    return value;
  }

  /** With nothing to put there, a value that the wildcard let in may stay, if it has the field's type. */
  private fill(field: Names, type: FieldType, value: Value): void {
    const present = valueAt(this.data, ...field);
    if (present !== undefined && !this.conformance.fits(type, present)) throw this.taken(field);
    this.put(field, value);
  }

  private taken(field: Names): Error {
    return this.refusal(`it already has a value at ${show(field)}`);
  }

  private put(field: Names, value: Value): void {
    if (value === null) return;
    if (valueAt(this.data, ...field) !== undefined) throw this.taken(field);
    this.data = this.changed(this.data, field, 0, value);
  }

  private changed(object: Value, field: Names, depth: number, value: Value): Fields {
    if (!isFields(object)) throw this.refusal(`${show(field.slice(0, depth))} is not an object`);
    const name = field[depth] as string;
    const result = new Map(object);
    if (depth < field.length - 1)
      result.set(name, this.changed(object.get(name) ?? NO_FIELDS, field, depth + 1, value));
    else if (value === null) result.delete(name);
    else result.set(name, value);
    return result;
  }
}
