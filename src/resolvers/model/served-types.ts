import {
  type DirectiveDefinitionNode,
  type FieldDefinitionNode,
  Kind,
  type NameNode,
  type ObjectTypeDefinitionNode,
} from "graphql";
import {
  type Declaration,
  type Declarations,
  type DeclaredObject,
  isEntity,
  ROOT_NAMES,
} from "./declarations";
import { generateChangeTypes } from "./change-types";
import { generateInputs } from "./generated-inputs";
import type { EntityModel, ObjectModel } from "./model";
import { changeName, pageName, resolverPageName, SORT_DIRECTION } from "./names";
import { optInDefinitions } from "./opt-in";
import type { Relations } from "./relations";
import type { RootEntry } from "./root-fields";
import { generateSearchTypes, searchArguments } from "./search-types";
import {
  directive,
  inputValue,
  listOf,
  named,
  nameNode,
  objectDefinition,
  outputField,
  required,
  typeName,
} from "./syntax";

/** The declaration that a type is generated for. */
export interface Origin {
  /** `Type` or `Type.field`. */
  readonly label: string;
  readonly name: NameNode;
}

export interface ServedType {
  readonly node: Declaration;
  /** Absent for a declared type and for the roots. */
  readonly origin?: Origin;
}

export interface ServedTypes {
  /** Declared types first. Names repeat only in an SDL that import refuses. */
  readonly types: readonly ServedType[];
  readonly pageTypes: ReadonlySet<string>;
  /** The opt-in directives that the SDL uses. */
  readonly directives: readonly DirectiveDefinitionNode[];
  readonly subscriptions: ReadonlyMap<string, EntityModel>;
}

const DOCUMENT_FIELDS = [
  outputField("_id", required(named("ID")), "The document's ID."),
  outputField("_ts", required(named("Long")), "The document's timestamp."),
];

const PAGE_ARGUMENTS = [
  inputValue("_size", named("Int"), "The number of items to return per page."),
  inputValue("_cursor", named("String"), "The pagination cursor."),
];

/** The definitions of the types that clients see, but for the scalars. */
export function defineServedTypes(
  declarations: Declarations,
  relations: Relations,
  models: ReadonlyMap<string, ObjectModel>,
  rootEntries: readonly RootEntry[],
): ServedTypes {
  const pages = new Pages(models);
  const objects = [...declarations.objects.values()];
  const outputs = objects.map((object) => servedObject(object, relations, pages));
  const roots = ROOT_NAMES.flatMap((root): ObjectTypeDefinitionNode[] => {
    const fields = rootEntries.filter((entry) => entry.root === root).map((entry) => rootField(entry, pages));
    const description = declarations.roots.get(root)?.description;
    return fields.length > 0
      ? [{ kind: Kind.OBJECT_TYPE_DEFINITION, name: nameNode(root), description, fields }]
      : [];
  });
  const unchanged = [...declarations.all.values()].filter(
    (node) => node.kind !== Kind.OBJECT_TYPE_DEFINITION,
  );
  const inputs = objects
    .flatMap((object) => generateInputs(object, declarations, relations))
    .filter(({ node }) => declarations.all.get(node.name.value)?.kind !== Kind.INPUT_OBJECT_TYPE_DEFINITION);
  const pageTypes = [...pages.types.values()];
  const changes = generateChangeTypes(declarations, models);
  const { directives, enums } = optInDefinitions(declarations);
  const optIn = [...generateSearchTypes(declarations, models), ...changes.types, ...enums];
  return {
    types: [
      ...[...roots, ...outputs, ...unchanged].map((node) => ({ node })),
      ...inputs,
      ...pageTypes,
      ...optIn,
    ],
    pageTypes: new Set(pageTypes.map(({ node }) => node.name.value)),
    directives,
    subscriptions: changes.subscriptions,
  };
}

function servedObject(object: DeclaredObject, relations: Relations, pages: Pages): ObjectTypeDefinitionNode {
  const { name, node } = object;
  const fields = (node.fields ?? []).map((field) => {
    if (!relations.ends.get(field)?.many) return field;
    const origin = { label: `${name}.${field.name.value}`, name: field.name };
    return pages.listOfDocuments(field, origin);
  });
  if (!isEntity(object)) return { ...node, fields };
  if (directive(node, "temporal")) {
    const history = outputField("_history", named(changeName(name)), "The document's versions.", [
      inputValue("_order", named(SORT_DIRECTION), "By time. The oldest come first, unless this is DESC."),
    ]);
    fields.push(pages.paginate(history, pageName(changeName(name)), { label: name, name: node.name }));
  }
  return { ...node, fields: [...DOCUMENT_FIELDS, ...fields] };
}

function rootField({ root, node, model, generated }: RootEntry, pages: Pages): FieldDefinitionNode {
  const origin = { label: `${root}.${node.name.value}`, name: (generated?.entity.node ?? node).name };
  if (model.kind === "index")
    return model.paginated ? pages.listOfDocuments(node, origin) : pages.searchable(node);
  const isPaginated = model.kind === "function" && model.paginated;
  return isPaginated ? pages.paginate(node, resolverPageName(root, node.name.value), origin) : node;
}

class Pages {
  /** By name and element, so that two different pages under one name both show. */
  readonly types = new Map<string, ServedType>();

  constructor(private readonly models: ReadonlyMap<string, ObjectModel>) {}

  /** An index query or a relation. */
  listOfDocuments(field: FieldDefinitionNode, origin: Origin): FieldDefinitionNode {
    return this.paginate(
      this.searchable(field),
      pageName(typeName(field.type)),
      origin,
      this.isSearchable(field),
    );
  }

  searchable(field: FieldDefinitionNode): FieldDefinitionNode {
    if (!this.isSearchable(field)) return field;
    return { ...field, arguments: [...(field.arguments ?? []), ...searchArguments(typeName(field.type))] };
  }

  private isSearchable({ type }: FieldDefinitionNode): boolean {
    return this.models.get(typeName(type))?.isSearchable === true;
  }

  paginate(field: FieldDefinitionNode, page: string, origin: Origin, counts = false): FieldDefinitionNode {
    const element = typeName(field.type);
    const key = `${page} ${element}`;
    if (!this.types.has(key)) this.types.set(key, { node: pageDefinition(page, element, counts), origin });
    return {
      ...field,
      type: required(named(page)),
      arguments: [...PAGE_ARGUMENTS, ...(field.arguments ?? [])],
    };
  }
}

function pageDefinition(name: string, element: string, counts: boolean): ObjectTypeDefinitionNode {
  const count = outputField("totalCount", required(named("Int")), "The number of elements in all the pages.");
  return objectDefinition(name, `The pagination object for elements of type '${element}'.`, [
    outputField("data", required(listOf(named(element))), `The elements of type '${element}' in this page.`),
    outputField("after", named("String"), "A cursor for elements coming after the current page."),
    outputField("before", named("String"), "A cursor for elements coming before the current page."),
    ...(counts ? [count] : []),
  ]);
}
