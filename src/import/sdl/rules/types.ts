import { Kind } from "graphql";
import { BUILT_IN_SCALARS } from "../../../resolvers/model/built-ins";
import { isRootName } from "../../../resolvers/model/declarations";
import { inputName } from "../../../resolvers/model/names";
import { innermost, listDepth, typeName } from "../../../resolvers/model/syntax";
import { suggester } from "../suggestions";
import type { Rule } from "./context";

/** What other systems call the scalars. */
const SYNONYMS = new Map([
  ["datetime", "Time"],
  ["timestamp", "Time"],
  ["integer", "Int"],
  ["bigint", "Long"],
  ["number", "Float"],
  ["double", "Float"],
  ["decimal", "Float"],
  ["bool", "Boolean"],
  ["text", "String"],
]);

/** The names that a type generates end in one of these. */
const GENERATED = /(?:Input|Page|Relation|Filter|Order)$/;

export const knownTypesRule: Rule = (context, problems) => {
  const { declarations, elements, servedTypes, served, refused, unreadable } = context;
  const mayBeUnreadable = (name: string): boolean =>
    unreadable.has(name) || (unreadable.size > 0 && GENERATED.test(name));
  const usable = [...servedTypes.keys()].filter((name) => !isRootName(name) && !served.pageTypes.has(name));
  const suggest = suggester([...BUILT_IN_SCALARS.keys(), ...usable]);
  for (const { label, node } of elements) {
    if (!("type" in node)) continue;
    const { name } = innermost(node.type);
    if (BUILT_IN_SCALARS.has(name.value) || refused.has(name.value)) continue;
    if (isRootName(name.value)) {
      problems.report(`'${label}' cannot have the root type '${name.value}'.`, name);
    } else if (served.pageTypes.has(name.value) && !declarations.all.has(name.value)) {
      problems.report(
        `'${label}' cannot have the generated type '${name.value}'. Declare a list, which is served as a page.`,
        name,
      );
    } else if (
      servedTypes.get(name.value)?.kind === Kind.OBJECT_TYPE_DEFINITION &&
      !declarations.all.has(name.value)
    ) {
      problems.report(`'${label}' cannot have the generated type '${name.value}'.`, name);
    } else if (!servedTypes.has(name.value) && !mayBeUnreadable(name.value)) {
      const synonym = SYNONYMS.get(name.value.toLowerCase());
      const hint = synonym ? ` Did you mean '${synonym}'?` : suggest(name.value);
      problems.report(`Unknown type '${name.value}' at '${label}'.${hint}`, name);
    }
  }
};

export const inputAndOutputTypesRule: Rule = ({ declarations, elements, servedTypes }, problems) => {
  for (const { label, node } of elements) {
    if (!("type" in node)) continue;
    const { name } = innermost(node.type);
    const declared = declarations.all.get(name.value);
    // Where a merge has changed what a name stands for, the new declaration is the part in the upload.
    const culprits = name.loc || !declared ? [name] : [name, declared.name];
    if (node.kind === Kind.INPUT_VALUE_DEFINITION && declarations.objects.has(name.value)) {
      problems.report(
        `'${label}' needs an input type, but '${name.value}' is an output type. Use '${inputName(name.value)}'.`,
        ...culprits,
      );
    }
    if (
      node.kind === Kind.FIELD_DEFINITION &&
      servedTypes.get(name.value)?.kind === Kind.INPUT_OBJECT_TYPE_DEFINITION
    ) {
      problems.report(`'${label}' needs an output type, but '${name.value}' is an input type.`, ...culprits);
    }
  }
};

/** A page is flat, so it cannot stand for a list of lists. */
export const flatPagesRule: Rule = ({ relations, rootEntries }, problems) => {
  const paged = [
    ...[...relations.ends.values()].map(({ owner, field }) => ({ owner: owner.name, field })),
    ...rootEntries
      .filter(({ model }) => "paginated" in model && model.paginated)
      .map(({ root, node }) => ({ owner: root, field: node })),
  ];
  for (const { owner, field } of paged) {
    if (listDepth(field.type) < 2) continue;
    problems.report(
      `'${owner}.${field.name.value}' is served as a page, so it cannot be a list of lists. Use '[${typeName(field.type)}]'.`,
      field.type,
    );
  }
};
