/** The directives that Fauna lacked. A served schema defines only those that its SDL uses. */
import { type DirectiveDefinitionNode, type FieldDefinitionNode, Kind, parse } from "graphql";
import type { Declarations } from "./declarations";
import type { DeleteAction, GeneratedOperation } from "./model";
import type { Origin, ServedType } from "./served-types";
import { type Directed, directive, directiveEnums, enumDefinition } from "./syntax";

export const DELETE_ACTIONS: readonly DeleteAction[] = ["CASCADE", "RESTRICT", "UNSET"];

export const CRUD_VALUES = new Map<string, GeneratedOperation>([
  ["FIND", "find"],
  ["CREATE", "create"],
  ["UPDATE", "update"],
  ["PARTIAL_UPDATE", "partialUpdate"],
  ["DELETE", "delete"],
  ["LIST", "list"],
]);

const DEFINITIONS = parse(
  `directive @searchable on OBJECT
   directive @indexed on FIELD_DEFINITION
   directive @temporal on OBJECT
   directive @at(time: Time!) on QUERY
   directive @live on OBJECT
   directive @computed(name: String) on FIELD_DEFINITION
   directive @onDelete(action: OnDeleteAction!) on FIELD_DEFINITION
   directive @crud(only: [CrudOperation!]!) on OBJECT`,
  { noLocation: true },
).definitions.filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION);

/** The type of each directive's argument. */
const ENUMS = new Map([
  [
    "onDelete",
    enumDefinition("OnDeleteAction", "What a deletion does to related documents.", DELETE_ACTIONS),
  ],
  ["crud", enumDefinition("CrudOperation", "A generated operation.", [...CRUD_VALUES.keys()])],
]);

export function isOptInDirective(name: string): boolean {
  return DEFINITIONS.some((definition) => definition.name.value === name);
}

export function optInDefinitions({ objects }: Declarations): {
  directives: DirectiveDefinitionNode[];
  enums: ServedType[];
} {
  const used = new Map<string, Origin>();
  for (const { node } of objects.values()) {
    for (const { name } of [node, ...(node.fields ?? [])].flatMap(({ directives }) => directives ?? []))
      if (!used.has(name.value)) used.set(name.value, { label: `@${name.value}`, name });
  }
  return {
    directives: DEFINITIONS.filter(({ name }) => used.has(name.value === "at" ? "temporal" : name.value)),
    enums: [...ENUMS].flatMap(([name, node]) => (used.has(name) ? { node, origin: used.get(name) } : [])),
  };
}

const ALL_OPERATIONS: ReadonlySet<GeneratedOperation> = new Set(CRUD_VALUES.values());

export function operationsOf(type: Directed): ReadonlySet<GeneratedOperation> {
  if (!directive(type, "crud")) return ALL_OPERATIONS;
  return new Set(directiveEnums(type, "crud", "only").flatMap((value) => CRUD_VALUES.get(value) ?? []));
}

export function allowsUpdates(operations: ReadonlySet<GeneratedOperation>): boolean {
  return operations.has("update") || operations.has("partialUpdate");
}

export function deleteActionOf(field: FieldDefinitionNode): DeleteAction | undefined {
  const [given] = directiveEnums(field, "onDelete", "action");
  return DELETE_ACTIONS.find((action) => action === given);
}
