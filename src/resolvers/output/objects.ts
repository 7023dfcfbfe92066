import type { ASTNode } from "graphql";
import { Document } from "../../db/document";
import { type Fields, isFields, NO_FIELDS, parseLong, Ref, type Value } from "../../values/value";
import type { Execution } from "../execution";
import { refTo } from "../fields/refs";
import type { EntityModel } from "../model/model";
import { findDocuments } from "../reader";
import { type Cell, type Completer, misfit, plain, type SlotCompleter } from "./completer";

/** Objects are completed this many at a time, so that a request holds few documents however many it reads. */
const BATCH_SIZE = 256;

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

/** Entities are documents, refs to them, or whatever a function shaped like one. Some apps stored bare ids. */
export function entitySources(entity: EntityModel): SourceReader {
  return (stored, execution) => {
    const { gate } = execution;
    const values = stored.map((value) =>
      typeof value === "string" && parseLong(value) !== undefined ? refTo(gate, entity, value) : value,
    );
    const refs = values.filter((value) => value instanceof Ref);
    const documents = findDocuments(execution, entity, refs);
    let next = 0;
    return values.map((value) => {
      if (value instanceof Ref) return documents[next++];
      return value === null || value instanceof Document ? value : documentLike(plain(value));
    });
  };
}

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
  const labels = fields.map(({ key }, column) => `${column === 0 ? "" : ","}"${key}":`);
  const overhead = labels.reduce((sum, label) => sum + label.length + "null".length, "{}".length);
  return inBatches((values, pathOf, execution) => {
    const sources: Source[] = [];
    const positions: number[] = [];
    const cells: Cell[] = read(values, execution).map((source, position) => {
      if (source === undefined)
        execution.fieldError(misfit(values[position] ?? null, typeName), node, pathOf, position);
      if (!source) return source;
      sources.push(source);
      positions.push(position);
      return undefined;
    });
    if (sources.length === 0) return cells;
    execution.grow(0, overhead * sources.length);
    const columns = fields.map(({ key, resolve, complete }) =>
      complete(resolve(sources, execution), (row) => [...pathOf(positions[row] ?? 0), key], execution),
    );
    positions.forEach((position, row) => {
      let text = "{";
      for (let column = 0; column < columns.length; column++) {
        const cell = columns[column]?.[row];
        if (cell === undefined) return;
        text += (labels[column] as string) + cell;
      }
      // Adding is quicker but keeps every piece, so the rows of a long list are joined into one string each.
      cells[position] = values.length < BATCH_SIZE ? `${text}}` : [text, "}"].join("");
    });
    return cells;
  });
}

function inBatches(complete: Completer): Completer {
  return (values, pathOf, execution) => {
    if (values.length <= BATCH_SIZE) return complete(values, pathOf, execution);
    const cells: Cell[] = [];
    for (let start = 0; start < values.length; start += BATCH_SIZE) {
      const batch = values.slice(start, start + BATCH_SIZE);
      cells.push(...complete(batch, (position) => pathOf(start + position), execution));
    }
    return cells;
  };
}
