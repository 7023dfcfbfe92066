import { type Value, valueAt } from "@server/values/value";
import { type Definition, listDefinitions } from "../api/definitions";
import { listAt, membersOf, nameOf, textAt, textOf } from "../fql/values";

/** An index of FQL v4, or one that a collection declares in v10. */
export interface Index {
  /** `Collection.index` for a declared one. */
  readonly name: string;
  readonly sources: readonly string[];
  readonly terms: readonly string[];
  readonly values: readonly string[];
  readonly isUnique: boolean;
  readonly source: Value;
  readonly origin:
    { readonly definition: Definition } | { readonly collection: string; readonly method: string };
}

export async function listIndexes(): Promise<Index[]> {
  const [indexes, collections] = await Promise.all([
    listDefinitions("indexes"),
    listDefinitions("collections"),
  ]);
  return [...indexes.map(standalone), ...collections.flatMap(declaredBy)].sort((a, b) =>
    a.name.localeCompare(b.name),
  );
}

function standalone(definition: Definition): Index {
  const { name, fields } = definition;
  const column = (each: Value): string =>
    (textAt(each, "binding") || listAt(each, "field").map(textOf).join(".")) +
    (valueAt(each, "reverse") === true ? " ↓" : "");
  return {
    name,
    sources: listAt(fields, "source").flatMap((each) =>
      listAt(valueAt(each, "collection") ?? each).map(nameOf),
    ),
    terms: listAt(fields, "terms").map(column),
    values: listAt(fields, "values").map(column),
    isUnique: fields.get("unique") === true,
    source: fields,
    origin: { definition },
  };
}

function declaredBy({ name: collection, fields }: Definition): Index[] {
  const column = (each: Value): string =>
    textAt(each, "field") + (textAt(each, "order") === "desc" ? " ↓" : "");
  return Array.from(membersOf(fields.get("indexes")) ?? [], ([method, source]) => ({
    name: `${collection}.${method}`,
    sources: [collection],
    terms: listAt(source, "terms").map(column),
    values: listAt(source, "values").map(column),
    isUnique: false,
    source,
    origin: { collection, method },
  }));
}
