import { oneOrMore } from "../../../db/indexes/definition";
import { type Fields, isFields, type Value } from "../../../values/value";

/** Reading the parts of a collection's definition, which had their shapes checked when they were written. */

/** The indexes, the fields or the computed fields, by name. */
export function membersOf(definition: Fields, key: string): ReadonlyMap<string, Fields> {
  return (definition.get(key) as ReadonlyMap<string, Fields> | undefined) ?? new Map<string, Fields>();
}

function constraintsOf(definition: Fields, kind: string): Value[] {
  return (oneOrMore(definition.get("constraints")) as Fields[])
    .map((constraint) => constraint.get(kind))
    .filter((each) => each !== undefined);
}

export function checksOf(definition: Fields): { name: string; body: string }[] {
  return (constraintsOf(definition, "check") as Fields[]).map((check) => ({
    name: check.get("name") as string,
    body: check.get("body") as string,
  }));
}

/** The terms of each unique constraint, in the long form `{field, mva}`. */
export function uniquesOf(definition: Fields): Fields[][] {
  return (constraintsOf(definition, "unique") as Value[][]).map((terms) =>
    terms.map((term) => (isFields(term) ? term : new Map([["field", term]]))),
  );
}
