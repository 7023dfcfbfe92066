import { casefold } from "../../values/casefold";
import { isArray, isFields, Lambda, Ref, Transient, type Value } from "../../values/value";
import type { Document } from "../document";
import { QueryError } from "../errors";
import { collectionRef, isNamed } from "../native";
import { type Column, type Index, type IndexSource, type PathStep, sourceFor } from "./definition";

type BindingRunner = (binding: Lambda) => Value;

const MAX_ENTRIES_PER_DOCUMENT = 100_000;

/** A document has one entry for each pairing of a list of terms with a list of values. */
export interface Tuples {
  readonly terms: readonly Value[][];
  readonly values: readonly Value[][];
}

export function tuplesOf(index: Index, document: Document, runBinding: BindingRunner): Tuples {
  const source = sourceFor(index, document.ref.collection);
  const read = (column: Column): Value[] => columnValues(column, document, source, runBinding);
  const terms = index.terms.map(read);
  const values = index.values.map(read);
  if ([...terms, ...values].reduce((count, column) => count * column.length, 1) > MAX_ENTRIES_PER_DOCUMENT) {
    throw new QueryError(
      "request too large",
      `A document may have at most ${MAX_ENTRIES_PER_DOCUMENT} entries in one index.`,
    );
  }
  return { terms: combinations(terms), values: combinations(values) };
}

/** Every choice of one value from each column, but for those in which all are null. */
function combinations(columns: readonly Value[][]): Value[][] {
  let tuples: Value[][] = [[]];
  for (const column of columns) tuples = tuples.flatMap((tuple) => column.map((value) => [...tuple, value]));
  return columns.length === 0 ? tuples : tuples.filter((tuple) => tuple.some((value) => value !== null));
}

function columnValues(
  { from, fansOut, casefold: folds }: Column,
  document: Document,
  source: IndexSource | undefined,
  runBinding: BindingRunner,
): Value[] {
  const found: Value[] = [];
  if ("binding" in from) {
    const binding = source?.bindings.get(from.binding);
    if (binding) collect(runBinding(binding), [], 0, fansOut, found);
  } else {
    collect(topLevel(document, from[0]), from, 1, fansOut, found);
  }
  if (found.length === 0) return [null];
  // Only text can be folded, and one value that cannot spoils the whole column.
  if (folds)
    return found.every((value) => typeof value === "string") ? found.map((text) => casefold(text)) : [null];
  return found;
}

function topLevel(document: Document, key: PathStep | undefined): Value | undefined {
  const { ref } = document;
  if (key === "ref") return ref;
  if (key === "ts") return BigInt(document.ts);
  if (key === "class") return collectionRef(ref.database, ref.collection);
  return typeof key === "string" ? document.fields.get(key) : undefined;
}

/** Gathers what lies at `path` from `depth` on. Fanning out, it passes through arrays and keeps only scalars. */
function collect(
  value: Value | undefined,
  path: readonly PathStep[],
  depth: number,
  fansOut: boolean,
  found: Value[],
): void {
  if (value === undefined) return;
  if (value instanceof Transient) value = value.toPlain();
  const step = path[depth];
  if (fansOut && isArray(value) && typeof step !== "bigint") {
    for (const item of value) collect(item, path, depth, fansOut, found);
  } else if (step !== undefined) {
    collect(member(value, step), path, depth + 1, fansOut, found);
  } else {
    found.push(fansOut && (isFields(value) || value instanceof Lambda) ? null : value);
  }
}

function member(value: Value, step: PathStep): Value | undefined {
  if (typeof step === "bigint") return isArray(value) ? value[Number(step)] : undefined;
  if (isFields(value)) return value.get(step);
  if (!(value instanceof Ref)) return undefined;
  if (step === "collection" || step === "class") return collectionRef(value.database, value.collection);
  return step === "id" && !isNamed(value.collection) ? String(value.id) : undefined;
}
