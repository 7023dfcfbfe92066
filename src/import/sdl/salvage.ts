/** What can still be checked of an SDL with syntax errors, so that one answer holds its other problems too. */

import { type DefinitionNode, GraphQLError, Kind, parse } from "graphql";

export interface Salvage {
  /** At their positions in the source. */
  readonly definitions: readonly DefinitionNode[];
  /** The types that are declared or extended in text that does not parse. */
  readonly unreadable: ReadonlySet<string>;
}

/** A piece may end with the next one's description. This gives it something to describe, and declares nothing. */
const FILLER = "scalar Int";
/** After a keyword or, as that may be the mistake, at the head of a body. */
const DECLARED_NAME = /\b(?:type|input|enum|interface|union|scalar)\s+(\w+)|\b\w+(?=\s*[{@])/g;

export function salvage(text: string, definitionStarts: readonly number[]): Salvage {
  const unreadable = new Set<string>();
  const starts = [0, ...definitionStarts];
  const pieces = starts.map((start, at) => {
    const piece = text.slice(start, starts[at + 1]);
    if (tryParse(piece)) return piece;
    for (const [head, name = head] of piece.matchAll(DECLARED_NAME)) unreadable.add(name);
    return FILLER + piece.replace(/[^\r\n]+/g, (line) => " ".repeat(line.length));
  });
  const definitions = tryParse(pieces.join("")) ?? [];
  return { definitions: definitions.filter((node) => isWhole(node, unreadable)), unreadable };
}

/** A definition is judged only where none of its parts, and none of the roots that it names, is unreadable. */
export function isWhole(node: DefinitionNode, unreadable: ReadonlySet<string>): boolean {
  if (node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION)
    return !node.operationTypes?.some(({ type }) => unreadable.has(type.name.value));
  return !unreadable.has(node.name?.value ?? "");
}

function tryParse(text: string): readonly DefinitionNode[] | undefined {
  try {
    return parse(`${text}\n${FILLER}`).definitions;
  } catch (error) {
    if (error instanceof GraphQLError) return undefined;
    throw error;
  }
}
