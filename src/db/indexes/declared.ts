import { encodeValue } from "../../values/stored";
import { type Fields, fields, type Value } from "../../values/value";
import type { Document } from "../document";
import { type Column, type DeclaredField, type Index, oneOrMore, type PathStep } from "./definition";

/**
 * The indexes that a collection's definition declares. They are no documents of `Indexes()`: one record of the
 * settings, under the collection's id, lists them all.
 */

export interface ColumnLayout extends DeclaredField {
  /** All that a computed field's value follows from, apart from the document. */
  readonly dependsOn: Value;
  readonly reverse: boolean;
  readonly fansOut: boolean;
}

export interface IndexLayout {
  readonly terms: readonly ColumnLayout[];
  readonly values: readonly ColumnLayout[];
  /** Of the indexes that it serves. */
  readonly names: readonly string[];
  /** The fields of the unique constraint that it serves, as users name them. Empty if it serves none. */
  readonly unique: readonly (readonly PathStep[])[];
}

/** The same for two layouts only if they have the same entries. */
export function layoutKey({ terms, values }: Pick<IndexLayout, "terms" | "values">): string {
  return encodeValue([terms.map(storedColumn), values.map(storedColumn)]);
}

export function storedKeyOf(stored: Fields): string {
  return encodeValue([stored.get("terms") ?? null, stored.get("values") ?? null]);
}

function storedColumn({ computed, path, dependsOn, reverse, fansOut }: ColumnLayout): Fields {
  return fields({ computed, path, dependsOn, reverse, fansOut });
}

export function storedIndex(id: bigint, { terms, values, names, unique }: IndexLayout): Fields {
  return fields({ id, terms: terms.map(storedColumn), values: values.map(storedColumn), names, unique });
}

export function storedIndexes(record: Document | undefined): readonly Fields[] {
  return oneOrMore(record?.fields.get("indexes")) as Fields[];
}

export function declaredIndexes(record: Document | undefined): Index[] {
  return storedIndexes(record).map((stored) => declaredIndex(Number(record?.ref.id), stored));
}

export function declaredIndex(collection: number, stored: Fields): Index {
  const columns = (key: string): Column[] =>
    (stored.get(key) as Fields[]).map((column) => ({
      from: {
        computed: column.get("computed") as string | undefined,
        path: column.get("path") as PathStep[],
      },
      reverse: column.get("reverse") === true,
      fansOut: column.get("fansOut") === true,
      casefold: false,
    }));
  const paths = (stored.get("unique") as PathStep[][]).map((path) =>
    path.map((step) => (typeof step === "bigint" ? Number(step) : step)),
  );
  return {
    id: Number(stored.get("id")),
    sources: [{ collections: [collection], bindings: new Map() }],
    terms: columns("terms"),
    values: columns("values"),
    unique: paths.length > 0,
    declared: { names: stored.get("names") as string[], paths },
  };
}
