/** The input types behind `_where` and `_order`. */
import type { InputValueDefinitionNode, TypeNode } from "graphql";
import type { Declaration, Declarations } from "./declarations";
import type { Filterable, ObjectModel } from "./model";
import { filterName, orderName, SORT_DIRECTION } from "./names";
import { typesHolding } from "./search-fields";
import type { Origin, ServedType } from "./served-types";
import { directive, enumDefinition, inputDefinition, inputValue, listOf, named, required } from "./syntax";

/** The members of an object's filter that are none of its fields. */
export const FILTER_KEYWORDS: readonly string[] = ["and", "or", "not", "isNull"];

const DOCUMENT_FIELDS: readonly [string, Filterable][] = [
  ["_id", { kind: "leaf", type: "ID", target: "ID", many: false }],
  ["_ts", { kind: "leaf", type: "Long", target: "Long", many: false }],
];

const IS_NULL = inputValue(
  "isNull",
  named("Boolean"),
  "Whether it is null, missing, unreadable or of another type.",
);

export function whereArgument(type: string): InputValueDefinitionNode {
  return inputValue("_where", named(filterName(type)), "Only the documents that meet these conditions.");
}

export function searchArguments(type: string): InputValueDefinitionNode[] {
  const order = inputValue("_order", several(orderName(type)), "The fields to sort by, one in each item.");
  return [whereArgument(type), order];
}

/** The entities that a filter can start from. */
function filtered({ entities }: Declarations): Origin[] {
  return [...entities.values()]
    .filter(({ node }) => directive(node, "searchable") ?? directive(node, "live"))
    .map(({ name, node }) => ({ label: name, name: node.name }));
}

/** The entities and embedded types that have a filter type, each with the entity through which it is reached. */
export function filteredTypes(
  declarations: Declarations,
  models: ReadonlyMap<string, ObjectModel>,
): Map<string, Origin> {
  return reach(filtered(declarations), models, ({ kind }) => kind !== "leaf");
}

export function reach(
  roots: readonly Origin[],
  models: ReadonlyMap<string, ObjectModel>,
  follows: (field: Filterable) => boolean,
): Map<string, Origin> {
  const reached = new Map(roots.map((origin) => [origin.label, origin]));
  for (const [name, origin] of reached) {
    for (const field of models.get(name)?.filterable.values() ?? [])
      if (follows(field) && !reached.has(field.target)) reached.set(field.target, origin);
  }
  return reached;
}

export function generateSearchTypes(
  declarations: Declarations,
  models: ReadonlyMap<string, ObjectModel>,
): ServedType[] {
  const types: ServedType[] = [];
  const fieldsOf = (name: string): [string, Filterable][] => [
    ...(declarations.entities.has(name) ? DOCUMENT_FIELDS : []),
    ...(models.get(name)?.filterable ?? []),
  ];

  const [leaves, lists] = [new Set<string>(), new Set<string>()];
  for (const [name, origin] of filteredTypes(declarations, models)) {
    const fields = fieldsOf(name);
    types.push({ node: objectFilter(name, fields), origin });
    for (const [, { kind, target, many }] of fields) {
      if (kind === "leaf" && !leaves.has(target)) types.push({ node: leafFilter(target), origin });
      if (many && !lists.has(target)) types.push({ node: listFilter(target), origin });
      if (kind === "leaf") leaves.add(target);
      if (many) lists.add(target);
    }
  }

  const searchable = filtered(declarations).filter(({ label }) => models.get(label)?.isSearchable);
  const isSingle = ({ many }: Filterable): boolean => !many;
  const orderable = typesHolding(
    declarations,
    (_node, field) => field.kind === "leaf" && !field.many,
    isSingle,
  );
  const isOrderable = ({ kind, many, target }: Filterable): boolean =>
    !many && (kind === "leaf" || (kind === "embedded" && orderable.has(target)));
  for (const [name, origin] of reach(
    searchable,
    models,
    (field) => field.kind !== "leaf" && isOrderable(field),
  )) {
    const members = fieldsOf(name)
      .filter(([, field]) => isOrderable(field))
      .map(([key, { kind, target }]) =>
        inputValue(key, named(kind === "leaf" ? SORT_DIRECTION : orderName(target))),
      );
    types.push({
      node: inputDefinition(orderName(name), `One field of '${name}' to sort by.`, members),
      origin,
    });
  }

  const sorted = [...declarations.entities.values()].find(
    ({ node }) => directive(node, "searchable") ?? directive(node, "temporal"),
  );
  if (!sorted) return types;
  const node = enumDefinition(SORT_DIRECTION, "Nulls come last in ASC, and first in DESC.", ["ASC", "DESC"]);
  return [...types, { node, origin: { label: sorted.name, name: sorted.node.name } }];
}

function several(type: string): TypeNode {
  return listOf(required(named(type)));
}

function objectFilter(type: string, fields: readonly [string, Filterable][]): Declaration {
  const name = filterName(type);
  return inputDefinition(name, `Conditions on a '${type}', all of which must hold.`, [
    ...fields.map(([key, { target, many }]) => inputValue(key, named(filterName(target, many)))),
    inputValue("and", several(name), "All of these hold."),
    inputValue("or", several(name), "At least one of these holds."),
    inputValue("not", named(name), "This does not hold."),
    IS_NULL,
  ]);
}

function leafFilter(type: string): Declaration {
  const operators = (names: readonly string[]): InputValueDefinitionNode[] =>
    names.map((name) => inputValue(name, named(type)));
  return inputDefinition(filterName(type), `Conditions on a '${type}', all of which must hold.`, [
    ...operators(["eq", "ne"]),
    inputValue("in", several(type)),
    ...operators(type === "Boolean" ? [] : ["lt", "lte", "gt", "gte"]),
    ...operators(type === "String" ? ["contains", "startsWith"] : []),
    IS_NULL,
  ]);
}

function listFilter(type: string): Declaration {
  return inputDefinition(
    filterName(type, true),
    `Conditions on a list of '${type}', all of which must hold.`,
    [inputValue("some", named(filterName(type)), "At least one item meets these conditions."), IS_NULL],
  );
}
