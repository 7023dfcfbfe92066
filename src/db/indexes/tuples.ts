import { casefold } from "../../values/casefold";
import { comparablesAt } from "../../values/typed";
import { isArray, isFields, Lambda, Ref, Transient, type Value } from "../../values/value";
import { Document } from "../document";
import { QueryError } from "../errors";
import { collectionRef, isNamed } from "../native";
import type { Transaction } from "../transaction";
import {
  type Column,
  type DeclaredField,
  type Index,
  type IndexSource,
  oneOrMore,
  type PathStep,
  sourceFor,
} from "./definition";

const MAX_ENTRIES_PER_DOCUMENT = 100_000;

/** A document has one entry for each pairing of a list of terms with a list of values. */
export interface Tuples {
  readonly terms: readonly Value[][];
  readonly values: readonly Value[][];
}

export function tuplesOf(transaction: Transaction, index: Index, document: Document): Tuples {
  const source = sourceFor(index, document.ref.collection);
  const read = (column: Column, from = document): Value[] => columnValues(column, from, source, transaction);
  const terms = index.terms.map((column) => read(column));
  const values = index.values.map((column) => read(column));
  if ([...terms, ...values].reduce((count, column) => count * column.length, 1) > MAX_ENTRIES_PER_DOCUMENT) {
    throw new QueryError(
      "bad request",
      `A document may have at most ${MAX_ENTRIES_PER_DOCUMENT} entries in one index.`,
    );
  }
  // Fauna did not know a write's `ts` when it chose the terms, and filed the entry under null.
  const { ref, ts, ttl } = document;
  const isOwnTime = (column: Column, position: number): boolean =>
    terms[position]?.includes(BigInt(ts)) === true &&
    read(column, new Document(ref, ts + 1, ttl, document.fields)).includes(BigInt(ts + 1));
  const ownTime = index.terms.map(isOwnTime);
  const withoutOwnTime = (tuple: Value[]): Value[] =>
    tuple.map((term, position) => (ownTime[position] && term === BigInt(ts) ? null : term));
  const termLists = combinations(terms, false);
  return {
    terms: ownTime.includes(true) ? termLists.map(withoutOwnTime) : termLists,
    values: combinations(values, index.declared !== undefined || index.searchKey !== undefined),
  };
}

/** Every choice of one value from each column. One in which all are null is left out, unless `keepsNulls`. */
function combinations(columns: readonly Value[][], keepsNulls: boolean): Value[][] {
  let tuples: Value[][] = [[]];
  for (const column of columns) {
    const longer: Value[][] = [];
    for (const tuple of tuples) for (const value of column) longer.push([...tuple, value]);
    tuples = longer;
  }
  return keepsNulls || columns.length === 0
    ? tuples
    : tuples.filter((tuple) => tuple.some((value) => value !== null));
}

function columnValues(
  { from, fansOut, casefold: folds }: Column,
  document: Document,
  source: IndexSource | undefined,
  transaction: Transaction,
): Value[] {
  const found: Value[] = [];
  if ("binding" in from) {
    // As in Fauna, `mva` and `transform` have no effect on a binding, and only its outer array fans out.
    const binding = source?.bindings.get(from.binding);
    for (const item of oneOrMore(binding && transaction.store.bindings.run(transaction, binding, document)))
      collect(isArray(item) ? null : item, [], 0, true, found);
  } else if ("path" in from) {
    return declaredValues(from, fansOut, document, transaction);
  } else if ("steps" in from) {
    return comparablesAt(document.data, from);
  } else {
    collect(topLevel(document, from[0]), from, 1, fansOut, found);
  }
  if (found.length === 0) return [null];
  if (!folds || "binding" in from) return found;
  return found.map((value) => (typeof value === "string" ? casefold(value) : value));
}

/** Objects are kept whole, and so are arrays unless it fans out: then it passes through arrays of any depth. */
function declaredValues(
  { computed, path }: DeclaredField,
  fansOut: boolean,
  document: Document,
  transaction: Transaction,
): Value[] {
  const spread = (value: Value): Value[] => (fansOut && isArray(value) ? value.flatMap(spread) : [value]);
  let values = [
    computed === undefined
      ? (topLevel(document, path[0]) ?? null)
      : transaction.store.definitions.compute(transaction, computed, document),
  ];
  for (const step of computed === undefined ? path.slice(1) : path) {
    const holders = typeof step === "string" ? values.flatMap(spread) : values;
    values = holders.flatMap((holder) => {
      const value = holder instanceof Ref && step !== "id" ? undefined : member(holder, step);
      return value === undefined ? [] : [value];
    });
  }
  values = values.flatMap(spread);
  return values.length === 0 ? [null] : values;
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
