import {
  type DefinitionNode,
  type EnumTypeExtensionNode,
  type InputObjectTypeExtensionNode,
  Kind,
  type NameNode,
  type ObjectTypeExtensionNode,
  OperationTypeNode,
} from "graphql";
import { BUILT_IN_SCALARS } from "../../resolvers/model/built-ins";
import {
  type Declaration,
  isDeclaration,
  isRootName,
  type RootName,
} from "../../resolvers/model/declarations";
import { isOptInDirective } from "../../resolvers/model/opt-in";
import { isBuiltInDirective } from "./directives";
import type { Problems } from "./problems";

export type Extension = ObjectTypeExtensionNode | InputObjectTypeExtensionNode | EnumTypeExtensionNode;

export interface Upload {
  /** One for each name. */
  readonly declarations: readonly Declaration[];
  readonly extensions: readonly Extension[];
  /** Types and `@directives` that were refused, whose uses need no report of their own. */
  readonly refused: ReadonlySet<string>;
}

/** Keeps the definitions that Fauna supported, with the roots under their usual names, and reports the rest. */
export function normalize(definitions: readonly DefinitionNode[], problems: Problems): Upload {
  const roots = rootNames(definitions, problems);
  const declarations = new Map<string, Declaration>();
  const extensions: Extension[] = [];
  const refused = new Set<string>();

  for (const definition of definitions) {
    const node = renameRoot(definition, roots);
    const refusal = refusalOf(node);
    if (refusal) {
      problems.report(refusal, nameOf(node) ?? node);
      const prefix = node.kind === Kind.DIRECTIVE_DEFINITION ? "@" : "";
      refused.add(prefix + (nameOf(node)?.value ?? ""));
    } else if (isExtension(node)) {
      extensions.push(node);
    } else if (isDeclaration(node)) {
      const name = node.name.value;
      if (!declarations.has(name)) declarations.set(name, node);
      else
        problems.report(`Type '${name}' is declared more than once. To add to it, use 'extend'.`, node.name);
    }
  }
  return { declarations: [...declarations.values()], extensions, refused };
}

function nameOf(node: DefinitionNode): NameNode | undefined {
  return "name" in node ? node.name : undefined;
}

function isExtension(node: DefinitionNode): node is Extension {
  return (
    node.kind === Kind.OBJECT_TYPE_EXTENSION ||
    node.kind === Kind.INPUT_OBJECT_TYPE_EXTENSION ||
    node.kind === Kind.ENUM_TYPE_EXTENSION
  );
}

function refusalOf(node: DefinitionNode): string | undefined {
  const name = nameOf(node)?.value ?? "";
  switch (node.kind) {
    case Kind.OPERATION_DEFINITION:
    case Kind.FRAGMENT_DEFINITION:
      return "A schema cannot hold operations or fragments. Send those to /graphql.";
    case Kind.INTERFACE_TYPE_DEFINITION:
    case Kind.INTERFACE_TYPE_EXTENSION:
      return `Interfaces are not supported: '${name}'.`;
    case Kind.UNION_TYPE_DEFINITION:
    case Kind.UNION_TYPE_EXTENSION:
      return `Unions are not supported: '${name}'.`;
    case Kind.SCALAR_TYPE_DEFINITION:
    case Kind.SCALAR_TYPE_EXTENSION:
      if (BUILT_IN_SCALARS.has(name)) return undefined;
      return `Custom scalars are not supported: '${name}'. The scalars are ${[...BUILT_IN_SCALARS.keys()].join(", ")}.`;
    case Kind.DIRECTIVE_DEFINITION:
      if (isOptInDirective(name))
        return `'@${name}' is built in, and cannot be declared. Remove this definition.`;
      return isBuiltInDirective(name) ? undefined : `Custom directives are not supported: '@${name}'.`;
    default:
      if (BUILT_IN_SCALARS.has(name)) return `'${name}' is a built-in scalar. Give this type another name.`;
      if (!isRootName(name) || isObject(node)) return undefined;
      return `'${name}' is a root type, and must be declared with 'type'.`;
  }
}

function isObject(node: DefinitionNode): node is Extract<DefinitionNode, { interfaces?: unknown }> {
  return node.kind === Kind.OBJECT_TYPE_DEFINITION || node.kind === Kind.OBJECT_TYPE_EXTENSION;
}

function renameRoot(node: DefinitionNode, roots: ReadonlyMap<string, RootName>): DefinitionNode {
  if (!isObject(node)) return node;
  const root = roots.get(node.name.value);
  return root ? { ...node, name: { ...node.name, value: root } } : node;
}

/** What `schema { query: X }` says, from the declared name to the served one. */
function rootNames(definitions: readonly DefinitionNode[], problems: Problems): Map<string, RootName> {
  const objects = new Set(definitions.filter(isObject).map((node) => node.name.value));
  const operations = definitions.flatMap((node) =>
    node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION
      ? (node.operationTypes ?? [])
      : [],
  );
  const roots = new Map<string, RootName>();
  for (const node of operations) {
    const name = node.type.name.value;
    const root = node.operation === OperationTypeNode.QUERY ? "Query" : "Mutation";
    if (node.operation === OperationTypeNode.SUBSCRIPTION) {
      problems.report("Subscriptions cannot be declared. Put @live on a type to get one.", node);
    } else if ((isRootName(name) ? name : (roots.get(name) ?? root)) !== root) {
      problems.report(`'${name}' cannot be the root of both queries and mutations.`, node.type);
    } else if (name !== root && !objects.has(name)) {
      problems.report(`The ${node.operation} root '${name}' is not declared with 'type'.`, node.type);
    } else {
      roots.set(name, root);
    }
  }
  return roots;
}
