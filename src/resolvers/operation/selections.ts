import { type FieldNode, Kind, type SelectionNode, type SelectionSetNode } from "graphql";
import type { Fields } from "../../values/value";
import type { Operation } from "./document";
import { requestError } from "./request-error";

/** The nodes that share one key of the response. Validation made sure that they name the same field. */
export type FieldNodes = [FieldNode, ...FieldNode[]];

/** Flattens selections under one set of variables, and notes which of them `@skip` and `@include` looked at. */
export class FieldCollector {
  readonly consulted = new Map<string, boolean>();

  constructor(
    readonly operation: Operation,
    private readonly variables: Fields,
  ) {}

  /** Type conditions need no check: with no interfaces or unions, every valid one holds. */
  collect(sets: readonly (SelectionSetNode | undefined)[]): Map<string, FieldNodes> {
    const fields = new Map<string, FieldNodes>();
    const spread = new Set<string>();
    const visit = (set: SelectionSetNode | undefined): void => {
      for (const selection of set?.selections ?? []) {
        if (!this.isIncluded(selection)) continue;
        if (selection.kind === Kind.FIELD) {
          const key = (selection.alias ?? selection.name).value;
          const nodes = fields.get(key);
          if (nodes) nodes.push(selection);
          else fields.set(key, [selection]);
        } else if (selection.kind === Kind.INLINE_FRAGMENT) {
          visit(selection.selectionSet);
        } else if (!spread.has(selection.name.value)) {
          spread.add(selection.name.value);
          visit(this.operation.fragments.get(selection.name.value)?.selectionSet);
        }
      }
    };
    sets.forEach(visit);
    return fields;
  }

  private isIncluded({ directives = [] }: SelectionNode): boolean {
    return directives.every(({ name, arguments: [condition] = [] }) => {
      if (!condition || (name.value !== "skip" && name.value !== "include")) return true;
      const { value } = condition;
      let holds = value.kind === Kind.BOOLEAN && value.value;
      if (value.kind === Kind.VARIABLE) {
        const given = this.variables.get(value.name.value);
        // Validation lets a nullable variable with a default stand here.
        if (given === null)
          throw requestError("Argument 'if' Expected non-null value, found null.", condition);
        holds = given === true;
        this.consulted.set(value.name.value, holds);
      }
      return holds === (name.value === "include");
    });
  }
}
