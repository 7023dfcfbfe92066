import {
  type DefinitionNode,
  type EnumTypeDefinitionNode,
  type FieldDefinitionNode,
  type InputObjectTypeDefinitionNode,
  Kind,
  type ObjectTypeDefinitionNode,
  parse,
} from "graphql";
import { byName, directive, directiveString } from "./syntax";

/** The only definitions that a stored SDL holds. */
export type Declaration = ObjectTypeDefinitionNode | InputObjectTypeDefinitionNode | EnumTypeDefinitionNode;

export const ROOT_NAMES = ["Query", "Mutation"] as const;
export type RootName = (typeof ROOT_NAMES)[number];

/** An entity or an embedded type. */
export interface DeclaredObject {
  readonly name: string;
  readonly node: ObjectTypeDefinitionNode;
  /** Null for an embedded type. */
  readonly collection: string | null;
  /** Those that are stored, or are relations. */
  readonly fields: readonly FieldDefinitionNode[];
  readonly computed: readonly FieldDefinitionNode[];
}

export interface DeclaredEntity extends DeclaredObject {
  readonly collection: string;
}

export interface Declarations {
  readonly all: ReadonlyMap<string, Declaration>;
  readonly objects: ReadonlyMap<string, DeclaredObject>;
  readonly entities: ReadonlyMap<string, DeclaredEntity>;
  readonly roots: ReadonlyMap<RootName, ObjectTypeDefinitionNode>;
}

export function isDeclaration(node: DefinitionNode): node is Declaration {
  return (
    node.kind === Kind.OBJECT_TYPE_DEFINITION ||
    node.kind === Kind.INPUT_OBJECT_TYPE_DEFINITION ||
    node.kind === Kind.ENUM_TYPE_DEFINITION
  );
}

/** The nodes have no positions, which tells them from those of an upload. */
export function parseStored(sdl: string): Declaration[] {
  return parse(sdl, { noLocation: true }).definitions.filter(isDeclaration);
}

export function isRootName(name: string): name is RootName {
  return ROOT_NAMES.some((root) => root === name);
}

export function isEntity<T extends { readonly collection: string | null }>(
  object: T,
): object is T & { readonly collection: string } {
  return object.collection !== null;
}

export function sortDeclarations(nodes: readonly Declaration[]): Declarations {
  const all = byName(nodes);
  const objects = new Map<string, DeclaredObject>();
  const entities = new Map<string, DeclaredEntity>();
  const roots = new Map<RootName, ObjectTypeDefinitionNode>();
  for (const [name, node] of all) {
    if (node.kind !== Kind.OBJECT_TYPE_DEFINITION) continue;
    if (isRootName(name)) {
      roots.set(name, node);
      continue;
    }
    const collection = directive(node, "embedded")
      ? null
      : (directiveString(node, "collection", "name") ?? name);
    const declared = node.fields ?? [];
    const fields = declared.filter((field) => !directive(field, "computed"));
    const computed = declared.filter((field) => directive(field, "computed"));
    const object = { name, node, collection, fields, computed };
    objects.set(name, object);
    if (isEntity(object)) entities.set(name, object);
  }
  return { all, objects, entities, roots };
}
