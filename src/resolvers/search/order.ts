import type { Found } from "../../auth/gate/search-access";
import type { Document } from "../../db/document";
import { invalidArgument } from "../../db/errors";
import { comparablesAt, type TypedPath } from "../../values/typed";
import { type Fields, isArray, type Ref, type Value } from "../../values/value";
import type { ObjectModel, SchemaModel } from "../model/model";
import { keyOf } from "./ranges";

/** One column of an order. */
export interface SortKey {
  /** Dotted. */
  readonly path: string;
  readonly descending: boolean;
  /** As an index has it: bytes in ascending order. */
  readonly keyOf: (found: Found<unknown>) => Buffer;
}

/** A document, as much of it as a sort holds: one part for each sort key. */
export interface Row {
  readonly ref: Ref;
  readonly parts: readonly Buffer[];
}

export type Comparator = (a: Pick<Row, "parts">, b: Pick<Row, "parts">) => number;

export const BY_ID = "_id";
const MAX_KEYS = 16;

export function idKey(descending: boolean): SortKey {
  return { path: BY_ID, descending, keyOf: ({ ref }) => keyOf(ref) };
}

/** It ends with the id, in the direction of the key before it, so that one index serves both directions. */
export function parseOrder(model: SchemaModel, entity: ObjectModel, order: Value): SortKey[] | undefined {
  const given = (isArray(order) ? order : []).flatMap((item) =>
    sortKeysIn(model, entity, item as Fields, []),
  );
  if (given.length > MAX_KEYS) throw invalidArgument(`_order may have at most ${MAX_KEYS} fields.`);
  const keys = given.filter((key, at) => given.findIndex(({ path }) => path === key.path) === at);
  const last = given.at(-1);
  const byId = keys.findIndex(({ path }) => path === BY_ID);
  return byId >= 0 ? keys.slice(0, byId + 1) : last && [...keys, idKey(last.descending)];
}

function sortKeysIn(
  model: SchemaModel,
  owner: ObjectModel,
  item: Fields,
  above: TypedPath["steps"],
): SortKey[] {
  const keys = [...item].flatMap(([name, value]): SortKey[] => {
    if (value === null) return [];
    const descending = value === "DESC";
    if (name === BY_ID) return [idKey(descending)];
    const field = owner.filterable.get(name);
    if (!field)
      return [{ path: name, descending, keyOf: ({ document }) => keyOf(BigInt((document as Document).ts)) }];
    const steps = [...above, { name, many: false }];
    if (field.kind !== "leaf")
      return sortKeysIn(model, model.objects.get(field.target) as ObjectModel, value as Fields, steps);
    const typed = { steps, type: field.type };
    return [
      {
        path: steps.map((step) => step.name).join("."),
        descending,
        keyOf: ({ document }) => keyOf(comparablesAt((document as Document).data, typed)[0] ?? null),
      },
    ];
  });
  if (keys.length <= 1) return keys;
  throw invalidArgument(
    `An item of _order has both '${keys[0]?.path ?? ""}' and '${keys[1]?.path ?? ""}'. ` +
      "The fields of an object have no order, so give each an item of its own.",
  );
}

/** @param columns positions in a row's parts, each with its direction */
export function comparing(
  columns: readonly (readonly [position: number, descending: boolean])[],
): Comparator {
  return (a, b) => {
    for (const [position, descending] of columns) {
      const order = (a.parts[position] as Buffer).compare(b.parts[position] as Buffer);
      if (order !== 0) return descending ? -order : order;
    }
    return 0;
  };
}

/** The first rows of all that it is given, without repeats. It never holds more than twice as many. */
export class FirstRows {
  private held: Row[] = [];
  private isSorted = true;
  /** No row from this one on can be among the first. */
  private cutoff: Row | undefined;

  constructor(
    private readonly limit: number,
    private readonly compare: Comparator,
  ) {}

  add(row: Row): void {
    if (this.cutoff && this.compare(row, this.cutoff) >= 0) return;
    this.isSorted = false;
    if (this.held.push(row) >= 2 * this.limit) this.tidy();
  }

  /** Whether a row that comes after this one could still be among the first. */
  hasRoomAfter(row: Row): boolean {
    if (this.held.length >= this.limit) this.tidy();
    return !this.cutoff || this.compare(row, this.cutoff) < 0;
  }

  get rows(): Row[] {
    this.tidy();
    return this.held;
  }

  private tidy(): void {
    if (this.isSorted) return;
    const { compare, limit } = this;
    this.held = this.held
      .sort(compare)
      .filter((row, at, sorted) => at === 0 || compare(sorted[at - 1] as Row, row) !== 0)
      .slice(0, limit);
    this.cutoff = this.held[limit - 1];
    this.isSorted = true;
  }
}
