import type { ASTNode } from "graphql";
import { Document } from "../../db/document";
import { type Fields, isFields, NO_FIELDS, Ref, type Value } from "../../values/value";
import type { Execution } from "../execution";
import { type Cell, type Completer, misfit, plain, type SlotCompleter } from "./completer";

/** What the fields of an object are read from. A `Document` is one. */
export interface Source {
  readonly ref?: Ref | undefined;
  readonly ts?: number | bigint | undefined;
  readonly data: Fields;
}

/** The value of one field for each of a batch of objects. */
export type Resolver = (sources: readonly Source[], execution: Execution) => readonly Value[];

export interface FieldPlan {
  readonly key: string;
  readonly resolve: Resolver;
  readonly complete: SlotCompleter;
}

/** Gives null for a value that is null or leads nowhere, and undefined for one that is no object. */
export type SourceReader = (values: readonly Value[], execution: Execution) => (Source | null | undefined)[];

/** Embedded types and pages take their fields from the top level of a value. */
export const embeddedSources: SourceReader = (values) =>
  values.map((value) => {
    const data = plain(value);
    return data === null ? null : isFields(data) ? { data } : undefined;
  });

/** Entities are documents, refs to them, or whatever a function shaped like one. */
export const entitySources: SourceReader = (values, { gate }) => {
  const refs = values.filter((value) => value instanceof Ref);
  const documents = refs.length > 0 ? gate.findMany(refs) : [];
  let next = 0;
  return values.map((value) => {
    if (value instanceof Ref) return documents[next++];
    return value === null || value instanceof Document ? value : documentLike(plain(value));
  });
};

function documentLike(value: Value): Source | undefined {
  if (!isFields(value)) return undefined;
  const [ref, ts, data] = [value.get("ref"), value.get("ts"), value.get("data")];
  return {
    ref: ref instanceof Ref ? ref : undefined,
    ts: typeof ts === "bigint" ? ts : undefined,
    data: isFields(data) ? data : value.has("ref") ? NO_FIELDS : value,
  };
}

export function object(
  typeName: string,
  read: SourceReader,
  fields: readonly FieldPlan[],
  node: ASTNode,
): Completer {
  const columns = fields.map((field, column) => ({
    ...field,
    lead: `${column === 0 ? "" : ","}"${field.key}":`,
  }));
  const overhead = columns.reduce((sum, { lead }) => sum + lead.length + "null".length, 0);
  return (values, pathOf, execution) => {
    const sources: Source[] = [];
    const positions: number[] = [];
    const cells: Cell[] = read(values, execution).map((source, position) => {
      if (source === undefined)
        execution.fieldError(misfit(values[position] ?? null, typeName), node, pathOf(position));
      if (!source) return source;
      sources.push(source);
      positions.push(position);
      return "{";
    });
    if (sources.length === 0) return cells;
    execution.grow(0, overhead * sources.length);
    for (const { key, lead, resolve, complete } of columns) {
      const texts = complete(
        resolve(sources, execution),
        (row) => [...pathOf(positions[row] ?? 0), key],
        execution,
      );
      positions.forEach((position, row) => {
        const [start, text] = [cells[position], texts[row]];
        cells[position] = start && text && start + lead + text;
      });
    }
    return cells.map((cell) => cell && `${cell}}`);
  };
}
