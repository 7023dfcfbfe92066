import type { FieldDefinitionNode, InputValueDefinitionNode } from "graphql";
import { type Declarations, type DeclaredEntity, isEntity, ROOT_NAMES, type RootName } from "./declarations";
import type { CrudOperation, EntityModel, GeneratedOperation, ObjectModel, RootField } from "./model";
import { inputName, operationName, partialInputName } from "./names";
import type { Relations } from "./relations";
import {
  argumentNames,
  byName,
  directive,
  directiveFlag,
  directiveString,
  inputValue,
  isList,
  listOf,
  named,
  outputField,
  required,
  typeName,
} from "./syntax";

/** A field of `Query` or `Mutation`. */
export interface RootEntry {
  readonly root: RootName;
  /** As declared, or as one would declare it: before pagination. */
  readonly node: FieldDefinitionNode;
  readonly model: RootField;
  readonly generated?: { readonly operation: GeneratedOperation; readonly entity: DeclaredEntity };
}

const CRUD_OPERATIONS: readonly CrudOperation[] = ["find", "create", "update", "partialUpdate", "delete"];

/** The declared fields, then the generated ones that they do not replace. */
export function findRootEntries(
  declarations: Declarations,
  relations: Relations,
  objects: ReadonlyMap<string, ObjectModel>,
): RootEntry[] {
  const related = new Set([...relations.ends.values()].flatMap(({ owner, target }) => [owner, target]));
  const generated = [...declarations.entities.values()].flatMap((entity) => {
    const model = entityModel(objects, entity.name);
    const throughFunctions = directive(entity.node, "generateUDFResolvers") && !related.has(entity);
    if (!model) return [];
    const entries = throughFunctions
      ? functionEntries(entity, model)
      : CRUD_OPERATIONS.map((operation) => crudEntry(operation, entity, model));
    return entries.filter((entry) => entry.generated && model.operations.has(entry.generated.operation));
  });
  return ROOT_NAMES.flatMap((root) => {
    const declared = byName(declarations.roots.get(root)?.fields);
    return [
      ...[...declared.values()].map((node) => ({ root, node, model: modelDeclared(root, node, objects) })),
      ...generated.filter((entry) => entry.root === root && !declared.has(entry.node.name.value)),
    ];
  });
}

export function entityModel(
  objects: ReadonlyMap<string, ObjectModel>,
  name: string,
): EntityModel | undefined {
  const object = objects.get(name);
  return object && isEntity(object) ? object : undefined;
}

function modelDeclared(
  root: RootName,
  node: FieldDefinitionNode,
  objects: ReadonlyMap<string, ObjectModel>,
): RootField {
  const entity = entityModel(objects, typeName(node.type));
  if (root === "Mutation" || !entity || directive(node, "resolver")) {
    return modelFunction(node, directiveFlag(node, "resolver", "paginated"));
  }
  const index = directiveString(node, "index", "name") ?? node.name.value;
  return { kind: "index", entity, index, arguments: argumentNames(node), paginated: isList(node.type) };
}

function modelFunction(node: FieldDefinitionNode, paginated: boolean): RootField {
  const name = directiveString(node, "resolver", "name") ?? node.name.value;
  return { kind: "function", function: name, arguments: argumentNames(node), paginated };
}

function crudEntry(operation: CrudOperation, entity: DeclaredEntity, model: EntityModel): RootEntry {
  return {
    root: operation === "find" ? "Query" : "Mutation",
    node: crudField(operation, entity.name),
    model: { kind: operation, entity: model },
    generated: { operation, entity },
  };
}

/** `@generateUDFResolvers` adds a list and routes everything but the partial update through functions. */
function functionEntries(entity: DeclaredEntity, model: EntityModel): RootEntry[] {
  const entries = CRUD_OPERATIONS.map((operation) => {
    const entry = crudEntry(operation, entity, model);
    return operation === "partialUpdate" ? entry : { ...entry, model: modelFunction(entry.node, false) };
  });
  const node = outputField(operationName("list", entity.name), listOf(named(entity.name)));
  const generated = { operation: "list", entity } as const;
  return [...entries, { root: "Query", node, model: modelFunction(node, true), generated }];
}

export function inputDescription(type: string): string {
  return `'${type}' input values`;
}

function crudField(operation: CrudOperation, type: string): FieldDefinitionNode {
  const name = operationName(operation, type);
  const result = named(type);
  const collection = `the collection of '${type}'`;
  const id = inputValue("id", required(named("ID")), `The '${type}' document's ID`);
  const data = (input: string): InputValueDefinitionNode =>
    inputValue("data", required(named(input)), inputDescription(type));
  switch (operation) {
    case "find":
      return outputField(name, result, `Find a document from ${collection} by its id.`, [id]);
    case "create":
      return outputField(name, required(result), `Create a new document in ${collection}`, [
        data(inputName(type)),
      ]);
    case "update":
      return outputField(name, result, `Update an existing document in ${collection}`, [
        id,
        data(inputName(type)),
      ]);
    case "partialUpdate":
      return outputField(
        name,
        result,
        `Partially updates an existing document in ${collection}. ` +
          "It only modifies the values that are specified in the arguments. " +
          "During execution, it verifies that required fields are not set to 'null'.",
        [id, data(partialInputName(type))],
      );
    case "delete":
      return outputField(name, result, `Delete an existing document in ${collection}`, [id]);
  }
}
