/** Limits on a query's text. Parsing, validating and planning have no deadline, so these bound them. */
import {
  type DocumentNode,
  type FragmentDefinitionNode,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
  TokenKind,
} from "graphql";
import { requestError } from "./request-error";

/** A token takes some hundred bytes in the syntax tree. Large inputs belong in variables. */
export const MAX_TOKENS = 500_000;
const MAX_DEPTH = 100;
const MAX_SELECTIONS = 100_000;

/** V8 hashes very long strings by their length alone, which makes a map of them quadratic. */
const MAX_NAME_LENGTH = 1000;

export function checkNames({ loc }: DocumentNode): void {
  for (let token = loc?.startToken ?? null; token; token = token.next) {
    if (token.kind === TokenKind.NAME && token.value.length > MAX_NAME_LENGTH) {
      throw requestError(`The query has a name of more than ${MAX_NAME_LENGTH} characters.`);
    }
  }
}

/** Counts with fragments expanded: those that spread each other can make a short query grow without measure. */
export function countSelections(
  operations: readonly OperationDefinitionNode[],
  fragments: ReadonlyMap<string, FragmentDefinitionNode>,
): number {
  let count = 0;
  const open = new Set<FragmentDefinitionNode>();
  const walk = ({ selections }: SelectionSetNode, depth: number): void => {
    for (const selection of selections) {
      if (depth > MAX_DEPTH)
        throw requestError(`The query nests deeper than ${MAX_DEPTH} levels.`, selection);
      if (++count > MAX_SELECTIONS) {
        throw requestError(
          `The query has more than ${MAX_SELECTIONS} fields once its fragments are expanded.`,
        );
      }
      if (selection.kind !== Kind.FRAGMENT_SPREAD) {
        if (selection.selectionSet) walk(selection.selectionSet, depth + 1);
        continue;
      }
      // Validation reports the unknown fragments and the cycles.
      const fragment = fragments.get(selection.name.value);
      if (!fragment || open.has(fragment)) continue;
      open.add(fragment);
      walk(fragment.selectionSet, depth + 1);
      open.delete(fragment);
    }
  };
  for (const operation of operations) walk(operation.selectionSet, 1);
  return count;
}
