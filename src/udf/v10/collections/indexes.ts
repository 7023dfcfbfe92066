import { type ColumnLayout, type IndexLayout, layoutKey } from "../../../db/indexes/declared";
import { oneOrMore, type PathStep } from "../../../db/indexes/definition";
import type { Fields } from "../../../values/value";
import { membersOf, uniquesOf } from "./definition";
import { type FieldPath, parsePath } from "./paths";

/** Where the fields are stored that do not lie under `data`. */
const PLACES = new Map([
  ["id", "ref"],
  ["ts", "ts"],
  ["ttl", "ttl"],
  ["data", "data"],
]);

export function pathOf(column: Fields): FieldPath {
  return parsePath(column.get("field") as string) as FieldPath;
}

export function columnsOf(index: Fields, key: "terms" | "values"): readonly Fields[] {
  return oneOrMore(index.get(key)) as Fields[];
}

/** Indexes and unique constraints that would have the same entries share one. */
export function layoutsOf(definition: Fields): IndexLayout[] {
  const computedFields = membersOf(definition, "computed_fields");
  const layOut = (column: Fields): ColumnLayout => {
    const [name, ...rest] = pathOf(column);
    const flags = { reverse: column.get("order") === "desc", fansOut: column.get("mva") === true };
    const body = computedFields.get(name)?.get("body");
    // The other computed fields hide stored ones from it.
    if (body)
      return { computed: name, path: rest, dependsOn: [body, [...computedFields.keys()].sort()], ...flags };
    const place = PLACES.get(name);
    return {
      computed: undefined,
      path: [...(place ? [place] : ["data", name]), ...rest],
      dependsOn: null,
      ...flags,
    };
  };

  const layouts = new Map<string, IndexLayout & { names: string[]; unique: (readonly PathStep[])[] }>();
  const layoutFor = (
    terms: readonly Fields[],
    values: readonly Fields[],
  ): { names: string[]; unique: (readonly PathStep[])[] } => {
    const wanted = { terms: terms.map(layOut), values: values.map(layOut), names: [], unique: [] };
    const key = layoutKey(wanted);
    const layout = layouts.get(key) ?? wanted;
    layouts.set(key, layout);
    return layout;
  };
  for (const [name, index] of membersOf(definition, "indexes"))
    layoutFor(columnsOf(index, "terms"), columnsOf(index, "values")).names.push(name);
  for (const terms of uniquesOf(definition)) layoutFor(terms, []).unique = terms.map(pathOf);
  return [...layouts.values()];
}

export function dropsIndex(previous: Fields, next: Fields): boolean {
  const kept = new Set(layoutsOf(next).map(layoutKey));
  return layoutsOf(previous).some((layout) => !kept.has(layoutKey(layout)));
}
