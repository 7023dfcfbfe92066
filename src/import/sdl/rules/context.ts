import type { EnumValueDefinitionNode, FieldDefinitionNode, InputValueDefinitionNode } from "graphql";
import { Kind } from "graphql";
import type { Analysis } from "../../../resolvers/model/analyze";
import type { Declaration } from "../../../resolvers/model/declarations";
import { byName } from "../../../resolvers/model/syntax";
import type { Problems } from "../problems";

/** A declared type, field, argument or enum value. */
export interface Element {
  /** `Type`, `Type.field` or `Type.field(argument:)`. */
  readonly label: string;
  readonly node: Declaration | FieldDefinitionNode | InputValueDefinitionNode | EnumValueDefinitionNode;
}

export interface Context extends Analysis {
  readonly elements: readonly Element[];
  /** Declared and generated, by name. */
  readonly servedTypes: ReadonlyMap<string, Declaration>;
  /** Types and `@directives` whose definitions are reported already. */
  readonly refused: ReadonlySet<string>;
  /** Types that are left out for their syntax errors. What they would declare or generate is not known. */
  readonly unreadable: ReadonlySet<string>;
}

/** One check. It must cope with every fault that the other rules report. */
export type Rule = (context: Context, problems: Problems) => void;

export function createContext(
  analysis: Analysis,
  refused: ReadonlySet<string>,
  unreadable: ReadonlySet<string>,
): Context {
  const elements = [...analysis.declarations.all.values()].flatMap((node) => [...elementsOf(node)]);
  const servedTypes = byName(analysis.served.types.map(({ node }) => node));
  return { ...analysis, elements, servedTypes, refused, unreadable };
}

export function membersOf(
  type: Declaration,
): readonly (FieldDefinitionNode | InputValueDefinitionNode | EnumValueDefinitionNode)[] {
  return (type.kind === Kind.ENUM_TYPE_DEFINITION ? type.values : type.fields) ?? [];
}

function* elementsOf(type: Declaration): Generator<Element> {
  yield { label: type.name.value, node: type };
  for (const member of membersOf(type)) {
    const label = `${type.name.value}.${member.name.value}`;
    yield { label, node: member };
    if (member.kind !== Kind.FIELD_DEFINITION) continue;
    for (const node of member.arguments ?? []) yield { label: `${label}(${node.name.value}:)`, node };
  }
}
