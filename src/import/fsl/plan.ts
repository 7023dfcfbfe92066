import { NATIVE } from "../../db/native";
import { countApplied, entriesOf } from "../../udf/v10/collections/migrations/log";
import { printPath } from "../../udf/v10/collections/paths";
import type { Source } from "../../udf/v10/syntax/source";
import type { Fields } from "../../values/value";
import type { Stored } from "./catalog";
import { compare, type Difference } from "./compare";
import { byTitle, type Definition, type Item, titleOf } from "./item";
import { parseSchema } from "./syntax/parse";

export type Change<Before extends Definition = Definition> =
  | { readonly action: "add"; readonly before?: undefined; readonly after: Item }
  | { readonly action: "remove"; readonly before: Before; readonly after?: undefined }
  /** It has no `difference` if it replaces a definition of FQL v4. */
  | {
      readonly action: "modify";
      readonly before: Before;
      readonly after: Item;
      readonly difference?: Difference;
    };

type Comparable = Definition & Pick<Stored, "isOwned" | "isPrintable">;

/** What it takes to get from some definitions to those of a schema's files. */
export interface Plan<Before extends Comparable = Stored> {
  readonly files: readonly Source[];
  readonly items: readonly Item[];
  readonly changes: readonly Change<Before>[];
  /** What the files omit and FSL could say, but what stays all the same. */
  readonly kept: readonly Before[];
}

/** @throws FslError */
export function planSchema<Before extends Comparable>(
  existing: readonly Before[],
  files: readonly Source[],
): Plan<Before> {
  const items = parseSchema(files).sort((a, b) => a.kind - b.kind);
  const omitted = byTitle(existing);
  const changes: Change<Before>[] = [];
  for (const after of items) {
    const before = omitted.get(titleOf(after));
    omitted.delete(titleOf(after));
    const difference = before?.isPrintable ? compare(before, after) : undefined;
    if (!before) changes.push({ action: "add", after });
    else if (difference ?? !before.isPrintable) changes.push({ action: "modify", before, after, difference });
  }
  for (const before of omitted.values()) if (before.isOwned) changes.push({ action: "remove", before });
  return {
    files,
    items,
    changes,
    kept: [...omitted.values()].filter((each) => each.isPrintable && !each.isOwned),
  };
}

/** The data that a change destroys, each in a few words. */
export function lossesOf({ before, after }: { before?: Definition; after?: Definition }): string[] {
  if (before?.kind !== NATIVE.collections) return [];
  if (!after) return ["deletes all of its documents"];
  const days = (fields: Fields, key: string): number => Number(fields.get(key) ?? Infinity);
  const shortened = (key: string, loss: string): string[] =>
    days(after.fields, key) < days(before.fields, key) ? [`${loss} ${days(after.fields, key)} days`] : [];
  const entries = entriesOf(after.fields);
  return [
    ...entries
      .slice(countApplied(entriesOf(before.fields), entries))
      .flatMap((entry) =>
        entry.kind === "drop" ? `deletes the field ${printPath(entry.field)} from every document` : [],
      ),
    ...shortened("history_days", "deletes history older than"),
    ...shortened("ttl_days", "makes documents written from now on expire after"),
  ];
}
