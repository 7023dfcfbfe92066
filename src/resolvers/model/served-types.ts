import { type FieldDefinitionNode, Kind, type NameNode, type ObjectTypeDefinitionNode } from "graphql";
import {
  type Declaration,
  type Declarations,
  type DeclaredObject,
  isEntity,
  ROOT_NAMES,
} from "./declarations";
import { generateInputs } from "./generated-inputs";
import { pageName, resolverPageName } from "./names";
import type { Relations } from "./relations";
import type { RootEntry } from "./root-fields";
import { inputValue, listOf, named, nameNode, outputField, required, text, typeName } from "./syntax";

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
  rootEntries: readonly RootEntry[],
): ServedTypes {
  const pages = new Pages();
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
  return {
    types: [...[...roots, ...outputs, ...unchanged].map((node) => ({ node })), ...inputs, ...pageTypes],
    pageTypes: new Set(pageTypes.map(({ node }) => node.name.value)),
  };
}

function servedObject(object: DeclaredObject, relations: Relations, pages: Pages): ObjectTypeDefinitionNode {
  const fields = object.fields.map((field) => {
    if (!relations.ends.get(field)?.many) return field;
    const origin = { label: `${object.name}.${field.name.value}`, name: field.name };
    return pages.paginate(field, pageName(typeName(field.type)), origin);
  });
  return { ...object.node, fields: isEntity(object) ? [...DOCUMENT_FIELDS, ...fields] : fields };
}

function rootField({ root, node, model, generated }: RootEntry, pages: Pages): FieldDefinitionNode {
  if (!("paginated" in model && model.paginated)) return node;
  const page = model.kind === "index" ? pageName(model.entity.name) : resolverPageName(root, node.name.value);
  const origin = { label: `${root}.${node.name.value}`, name: (generated?.entity.node ?? node).name };
  return pages.paginate(node, page, origin);
}

class Pages {
  /** By name and element, so that two different pages under one name both show. */
  readonly types = new Map<string, ServedType>();

  paginate(field: FieldDefinitionNode, page: string, origin: Origin): FieldDefinitionNode {
    const element = typeName(field.type);
    const key = `${page} ${element}`;
    if (!this.types.has(key)) this.types.set(key, { node: pageDefinition(page, element), origin });
    return {
      ...field,
      type: required(named(page)),
      arguments: [...PAGE_ARGUMENTS, ...(field.arguments ?? [])],
    };
  }
}

function pageDefinition(name: string, element: string): ObjectTypeDefinitionNode {
  return {
    kind: Kind.OBJECT_TYPE_DEFINITION,
    name: nameNode(name),
    description: text(`The pagination object for elements of type '${element}'.`),
    fields: [
      outputField(
        "data",
        required(listOf(named(element))),
        `The elements of type '${element}' in this page.`,
      ),
      outputField("after", named("String"), "A cursor for elements coming after the current page."),
      outputField("before", named("String"), "A cursor for elements coming before the current page."),
    ],
  };
}
