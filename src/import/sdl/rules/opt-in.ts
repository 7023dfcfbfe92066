/** Where the directives that Fauna lacked may stand. Unlike Fauna's own, they are refused where they mean nothing. */
import type { ASTNode, FieldDefinitionNode } from "graphql";
import { Kind } from "graphql";
import { modelRelationEnd } from "../../../resolvers/model/field-models";
import { inputName, partialInputName, watchName } from "../../../resolvers/model/names";
import { pathOf } from "../../../resolvers/model/relations";
import { filterableOf, IndexedPaths, MAX_INDEXED_PATHS } from "../../../resolvers/model/search-fields";
import { FILTER_KEYWORDS, filteredTypes, reach } from "../../../resolvers/model/search-types";
import { byName, directive, directiveEnums, isRequired } from "../../../resolvers/model/syntax";
import type { Rule } from "./context";

export const optInPlacesRule: Rule = ({ declarations, relations, elements }, problems) => {
  const entities = new Set<ASTNode>([...declarations.entities.values()].map(({ node }) => node));
  const fields = new Set<ASTNode>(
    [...declarations.objects.values()].flatMap(({ node }) => node.fields ?? []),
  );
  const onEntity = { fits: entities, place: "a type that has a collection" };
  const onField = { fits: fields, place: "a field of a type other than Query and Mutation" };
  const places = new Map([
    ["searchable", onEntity],
    ["temporal", onEntity],
    ["live", onEntity],
    ["crud", onEntity],
    ["indexed", onField],
    ["computed", onField],
    ["onDelete", { fits: new Set<ASTNode>(relations.ends.keys()), place: "a relation" }],
    ["at", { fits: new Set<ASTNode>(), place: "a query that is sent to /graphql" }],
  ]);
  for (const { label, node } of elements) {
    for (const used of node.directives ?? []) {
      const wanted = places.get(used.name.value);
      if (wanted && !wanted.fits.has(node))
        problems.report(
          `'@${used.name.value}' cannot stand at '${label}'. It belongs on ${wanted.place}.`,
          used,
        );
    }
  }
};

export const filterKeywordsRule: Rule = ({ declarations, objects }, problems) => {
  for (const [name, origin] of filteredTypes(declarations, objects)) {
    for (const field of declarations.objects.get(name)?.fields ?? []) {
      if (!FILTER_KEYWORDS.includes(field.name.value) || !filterableOf(field, declarations)) continue;
      problems.report(
        `'${name}.${field.name.value}' has the name of an operator in the filters of '${origin.label}'. Rename the field.`,
        field.name,
        origin.name,
      );
    }
  }
};

export const indexedFieldsRule: Rule = ({ declarations, objects }, problems) => {
  const searchable = [...declarations.entities.values()].filter(
    ({ name }) => objects.get(name)?.isSearchable,
  );
  const roots = searchable.map(({ name, node }) => ({ label: name, name: node.name }));
  const searched = reach(roots, objects, ({ kind }) => kind === "embedded");
  const faultOf = (type: string, field: FieldDefinitionNode): string | undefined => {
    const model = objects.get(type);
    const stored = model?.fields.get(field.name.value)?.kind;
    if (stored === "backRef" || stored === "link") return "this side of the relation stores nothing";
    const kind = filterableOf(field, declarations)?.kind;
    if (kind === "embedded") return "it is an embedded object. Put the directive on the fields inside";
    if (!kind) return "filters cannot test it";
    if (searched.has(type)) return undefined;
    return model?.collection === null
      ? `no @searchable type holds '${type}'`
      : `'${type}' is not @searchable`;
  };
  for (const { name, fields } of declarations.objects.values()) {
    for (const field of fields) {
      const used = directive(field, "indexed");
      const fault = used && faultOf(name, field);
      if (fault) problems.report(`'${name}.${field.name.value}' cannot be @indexed: ${fault}.`, used);
    }
  }
  const paths = new IndexedPaths(declarations);
  for (const entity of searchable) {
    if (paths.of(entity)) continue;
    problems.report(
      `'${entity.name}' has too many @indexed fields, with those of its embedded types. The limit is ${MAX_INDEXED_PATHS}.`,
      entity.node.name,
    );
  }
};

export const computedFieldsRule: Rule = ({ declarations, rootEntries }, problems) => {
  for (const { name, computed } of declarations.objects.values()) {
    if (computed.length === 0) continue;
    const inputs = [inputName(name), partialInputName(name)].flatMap((input) => {
      const node = declarations.all.get(input);
      return node?.kind === Kind.INPUT_OBJECT_TYPE_DEFINITION ? { input, fields: byName(node.fields) } : [];
    });
    for (const field of computed) {
      const subject = `'${name}.${field.name.value}' is @computed`;
      for (const used of ["relation", "unique", "indexed"].flatMap((each) => directive(field, each) ?? []))
        problems.report(`${subject}, so it is not stored and cannot have '@${used.name.value}'.`, used);
      for (const { input, fields } of inputs) {
        const member = fields.get(field.name.value);
        if (member)
          problems.report(`${subject}, so it cannot be a field of '${input}'.`, member.name, field.name);
      }
    }
  }
  for (const { root, node, model } of rootEntries) {
    if (model.kind !== "index") continue;
    for (const { name } of node.arguments ?? []) {
      if (model.entity.fields.get(name.value)?.kind !== "computed" || directive(node, "index")) continue;
      problems.report(
        `'${model.entity.name}.${name.value}' is @computed, so the index of '${root}.${node.name.value}' cannot match it.`,
        name,
      );
    }
  }
};

/** `@computed` and `@crud` take fields out of a generated input, which cannot be empty. */
export const writableTypesRule: Rule = ({ declarations, served }, problems) => {
  for (const { node, origin } of served.types) {
    const object = origin && declarations.objects.get(origin.label);
    if (!object?.node.fields?.length || node.name.value !== inputName(object.name)) continue;
    if (node.kind === Kind.INPUT_OBJECT_TYPE_DEFINITION && node.fields?.length === 0)
      problems.report(`'${object.name}' must have at least one field that can be written.`, object.node.name);
  }
};

export const unsettableRefsRule: Rule = ({ relations }, problems) => {
  for (const end of relations.ends.values()) {
    const { field, partner } = end;
    if (!directiveEnums(field, "onDelete", "action").includes("UNSET")) continue;
    if (!partner || modelRelationEnd(end).kind !== "backRef" || !isRequired(partner.field.type)) continue;
    problems.report(
      `'${pathOf(end)}' cannot UNSET '${pathOf(partner)}', which is required. Make that nullable, or choose CASCADE or RESTRICT.`,
      field.name,
      partner.field.name,
    );
  }
};

export const listOperationRule: Rule = ({ declarations }, problems) => {
  for (const { name, node } of declarations.entities.values()) {
    const used = directive(node, "crud");
    if (
      used &&
      directiveEnums(node, "crud", "only").includes("LIST") &&
      !directive(node, "generateUDFResolvers")
    )
      problems.report(`'${name}' has no LIST operation: only @generateUDFResolvers makes one.`, used);
  }
};

export const watchNamesRule: Rule = ({ declarations, served }, problems) => {
  for (const { name, node } of declarations.entities.values()) {
    const holder = directive(node, "live") && served.subscriptions.get(watchName(name));
    if (holder && holder.name !== name)
      problems.report(
        `'${name}' and '${holder.name}' both generate '${watchName(name)}'. Rename one of them.`,
        node.name,
      );
  }
};
