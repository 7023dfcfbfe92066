import type { SearchLayout } from "../../db/indexes/search";
import type { Analysis } from "../../resolvers/model/analyze";

/** By collection: an index for each `@indexed` field within each index query and each one-to-many list of its type. */
export function planSearchIndexes({ objects, rootEntries }: Analysis): Map<string, SearchLayout[]> {
  const lists = [
    ...rootEntries.flatMap(({ model }) =>
      model.kind === "index" && model.paginated ? { type: model.entity.name, terms: model.arguments } : [],
    ),
    ...[...objects.values()]
      .flatMap(({ fields }) => [...fields.values()])
      .flatMap((field) =>
        field.kind === "backRef" && field.many ? { type: field.target, terms: [field.refField] } : [],
      ),
  ];
  const layouts = new Map<string, SearchLayout[]>();
  for (const { type, terms } of lists) {
    const { collection, indexed } = objects.get(type) ?? {};
    if (!collection || !indexed?.size) continue;
    const known = layouts.get(collection) ?? [];
    layouts.set(collection, known);
    for (const value of indexed.values()) known.push({ terms, value });
  }
  return layouts;
}
