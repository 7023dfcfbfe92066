/** Which fields can be filtered, ordered and indexed. */
import { type EnumTypeDefinitionNode, type FieldDefinitionNode, Kind } from "graphql";
import { isScalarName, type TypedPath } from "../../values/typed";
import type { Declarations, DeclaredObject } from "./declarations";
import type { Filterable } from "./model";
import { directive, listDepth, typeName } from "./syntax";

export const MAX_INDEXED_PATHS = 64;

/** Embedded types that hold each other have more ways through them than could be listed. */
const MAX_VISITS = 1000;

/** The fields of one enum share its list. */
const enumValues = new WeakMap<EnumTypeDefinitionNode, string[]>();

function valuesOf(node: EnumTypeDefinitionNode): string[] {
  const values = enumValues.get(node) ?? (node.values ?? []).map(({ name }) => name.value);
  enumValues.set(node, values);
  return values;
}

/** Undefined for a list of lists, and for a type that an import refuses. */
export function filterableOf(
  { type }: FieldDefinitionNode,
  declarations: Declarations,
): Filterable | undefined {
  if (listDepth(type) > 1) return undefined;
  const common = { target: typeName(type), many: listDepth(type) === 1 };
  if (isScalarName(common.target)) return { ...common, kind: "leaf", type: common.target };
  const node = declarations.all.get(common.target);
  if (node?.kind === Kind.ENUM_TYPE_DEFINITION) return { ...common, kind: "leaf", type: valuesOf(node) };
  if (declarations.entities.has(common.target)) return { ...common, kind: "entity" };
  return declarations.objects.has(common.target) ? { ...common, kind: "embedded" } : undefined;
}

export function filterableFields(
  object: DeclaredObject,
  declarations: Declarations,
): Map<string, Filterable> {
  return new Map(
    object.fields.flatMap((field) => {
      const filterable = filterableOf(field, declarations);
      return filterable ? [[field.name.value, filterable]] : [];
    }),
  );
}

/** The types that have such a field, or hold an embedded type that does, through the fields that `follows` accepts. */
export function typesHolding(
  declarations: Declarations,
  isWanted: (field: FieldDefinitionNode, filterable: Filterable) => boolean,
  follows: (filterable: Filterable) => boolean,
): Set<string> {
  const found = new Set<string>();
  const holders = new Map<string, string[]>();
  for (const { name, fields } of declarations.objects.values()) {
    for (const field of fields) {
      const filterable = filterableOf(field, declarations);
      if (!filterable) continue;
      if (isWanted(field, filterable)) found.add(name);
      if (filterable.kind !== "embedded" || !follows(filterable)) continue;
      if (!holders.get(filterable.target)?.push(name)) holders.set(filterable.target, [name]);
    }
  }
  for (const name of found) for (const holder of holders.get(name) ?? []) found.add(holder);
  return found;
}

/** Finds the `@indexed` fields of a type and of the embedded types in it. No path passes through a type twice. */
export class IndexedPaths {
  private readonly worthEntering: ReadonlySet<string>;

  constructor(private readonly declarations: Declarations) {
    const isIndexed = (field: FieldDefinitionNode): boolean => directive(field, "indexed") !== undefined;
    this.worthEntering = typesHolding(declarations, isIndexed, () => true);
  }

  /** By dotted path. Undefined if there are too many. */
  of(root: DeclaredObject): Map<string, TypedPath> | undefined {
    const paths = new Map<string, TypedPath>();
    const queue = [{ object: root, above: [root.name], steps: [] as TypedPath["steps"] }];
    for (const { object, above, steps: before } of queue) {
      for (const field of object.fields) {
        const filterable = filterableOf(field, this.declarations);
        if (!filterable) continue;
        const { target, many } = filterable;
        const steps = [...before, { name: field.name.value, many }];
        const inner = filterable.kind === "embedded" && this.declarations.objects.get(target);
        if (!inner && directive(field, "indexed")) {
          const type = filterable.kind === "leaf" ? filterable.type : "Ref";
          paths.set(steps.map(({ name }) => name).join("."), { steps, type });
        } else if (inner && this.worthEntering.has(target) && !above.includes(target)) {
          queue.push({ object: inner, above: [...above, target], steps });
        }
      }
      if (paths.size > MAX_INDEXED_PATHS || queue.length > MAX_VISITS) return undefined;
    }
    return paths;
  }
}
