import { type Fields, isFields, type Value } from "../../../values/value";
import { isCollectionMember } from "../documents/user-collections";
import { SPECIAL_NAMES } from "../documents/writes";
import type { ConstraintFailure } from "../failure";
import { parseQuery } from "../syntax/parse";
import { identifierFault } from "../system/names";
import {
  arrayOf,
  BOOLEAN,
  checkShape,
  failureAt,
  optional,
  predicate,
  record,
  refined,
  type Shape,
  type Shapes,
  SIGNATURE,
  sourceFault,
  STRING,
  union,
} from "../system/shapes";
import { checksOf, membersOf, uniquesOf } from "./definition";
import { pathOf } from "./indexes";
import { parsePath, printPath } from "./paths";

/** What the parts of a collection's definition must look like. */

function oneOf(...texts: string[]): Shape {
  return {
    type: texts.map((text) => `"${text}"`).join(" | "),
    fits: (value) => texts.includes(value as string),
  };
}

/** The server fills it in. It may be written back as it is. */
function status(only: string): Shape {
  return optional(
    refined(STRING, (text: string) => text !== only && "Failed to update field because it is readonly"),
  );
}

/** An object whose keys are names of the user's choice. */
function named(member: Shape, isReserved: (name: string) => boolean): Shape {
  return optional({
    type: `{ *: ${member.type} }`,
    fits: isFields,
    check: (object, path) =>
      [...(object as Fields)].flatMap(([name, value]) => {
        const fault = identifierFault(name) || (isReserved(name) && `The name '${name}' is reserved.`);
        return fault ? failureAt(path, fault) : checkShape(member, value, [...path, name]);
      }),
  });
}

/** An object that has exactly one of these keys, and perhaps those of `extras`. */
function tagged(variants: Shapes, extras: Readonly<Record<string, Shapes>> = {}): Shape {
  return union(
    ...Object.entries(variants).map(([key, shape]): Shape => ({
      ...record({ [key]: shape, ...extras[key] }),
      fits: (value) => isFields(value) && value.has(key),
    })),
  );
}

/** @param refusals why it may not begin with certain fields */
function fieldPath(refusals: Readonly<Record<string, string>>): Shape {
  return refined(STRING, (text: string) => {
    if (text === "") return "Value cannot be empty.";
    const [first] = parsePath(text) ?? [];
    if (first === undefined) return `Value \`${text}\` is not a valid FQL path expression.`;
    return Object.hasOwn(refusals, first) && `\`${first}\` ${refusals[first] ?? ""}`;
  });
}

const mva = optional(BOOLEAN);

const TERM = fieldPath({
  id: "is not supported as an index term, use the native byId method to look up a document by its id.",
  coll: "is not supported as an index term.",
  ts: "may only be used as an index value, not as an index term.",
});
const VALUE = fieldPath({ coll: "is not supported as a specified index value." });
const NOT_UNIQUE = "is not supported as a unique constraint value.";
const UNIQUE = fieldPath({ id: NOT_UNIQUE, coll: NOT_UNIQUE, ts: NOT_UNIQUE });

const INDEX = refined(
  record({
    terms: optional(arrayOf(record({ field: TERM, mva }))),
    values: optional(arrayOf(record({ field: VALUE, order: optional(oneOf("asc", "desc")), mva }))),
    queryable: optional(BOOLEAN),
    status: status("complete"),
  }),
  (index: Fields) =>
    !index.has("terms") && !index.has("values") && "Union requires fields [terms] or [values]",
);

const BODY: Shape = { ...predicate({ counts: [1], isVariadic: false }), fits: STRING.fits };

const EXPRESSION = refined(STRING, (text: string, path) =>
  sourceFault("Unable to parse FQL source code.", text, path, (source) => {
    parseQuery(source);
    return false;
  }),
);

const CONSTRAINT = tagged(
  {
    check: record({ name: refined(STRING, identifierFault), body: BODY }),
    unique: arrayOf(union(UNIQUE, record({ field: UNIQUE, mva }))),
  },
  { unique: { status: status("active") } },
);

const MIGRATED = refined(fieldPath({}), (text: string) => {
  const path = parsePath(text);
  return path?.some((step) => typeof step !== "string") && "Array elements cannot be migrated.";
});

const MIGRATION = tagged({
  add: record({ field: MIGRATED }),
  backfill: record({ field: MIGRATED, value: EXPRESSION }),
  drop: record({ field: MIGRATED }),
  move: record({ field: MIGRATED, to: MIGRATED }),
  split: record({
    field: MIGRATED,
    to: refined(
      arrayOf(MIGRATED),
      (targets: Value[]) =>
        targets.length < 2 && "Cannot split field: expected at least two fields to split into",
    ),
  }),
  move_conflicts: record({ into: MIGRATED }),
  move_wildcard: record({ into: MIGRATED }),
  add_wildcard: record({}),
});

const isSpecial = (name: string): boolean => SPECIAL_NAMES.has(name);

export const DEFINITION_SHAPES: Shapes = {
  indexes: named(INDEX, (name) => isCollectionMember(name)),
  constraints: optional(arrayOf(CONSTRAINT)),
  fields: named(record({ signature: SIGNATURE, default: optional(EXPRESSION) }), isSpecial),
  computed_fields: named(record({ body: BODY, signature: optional(SIGNATURE) }), isSpecial),
  wildcard: optional(SIGNATURE),
  migrations: optional(arrayOf(MIGRATION)),
};

function repeated(texts: readonly string[]): string[] {
  const seen = new Set<string>();
  return [...new Set(texts.filter((text) => seen.size === seen.add(text).size))].sort();
}

/** What is wrong between the parts, once each has its shape. */
export function checkDefinition(definition: Fields): ConstraintFailure[] {
  const uniques = uniquesOf(definition).map((terms) =>
    terms.map((term) => printPath(pathOf(term))).join(", "),
  );
  const fields = membersOf(definition, "fields");
  const ofConstraints = [
    ...repeated(checksOf(definition).map(({ name }) => name)).map(
      (name) => `Duplicate check constraint name '${name}'`,
    ),
    ...(uniques.includes("") ? ["Unique constraints must have at least one term"] : []),
    ...repeated(uniques).map((paths) => `Duplicate unique constraint on path [${paths}]`),
  ];
  return [
    ...ofConstraints.map((message) => failureAt(["constraints"], message)),
    ...[...membersOf(definition, "computed_fields").keys()]
      .filter((name) => fields.has(name))
      .map((name) =>
        failureAt(["computed_fields"], `Computed field '${name}' collides with a defined field`),
      ),
  ];
}
