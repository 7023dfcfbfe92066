import type { ASTNode, NameNode } from "graphql";
import { NAME } from "../../../db/kinds/validation";
import { type Directed, directiveArgument, type Named } from "../../../resolvers/model/syntax";
import { excerpt } from "../problems";
import { MAX_NAME_LENGTH } from "../scan";
import type { Rule } from "./context";

export const noLeadingUnderscoreRule: Rule = ({ elements }, problems) => {
  for (const { label, node } of elements) {
    if (!node.name.value.startsWith("_")) continue;
    const isGenerated = ["_id", "_ts", "_size", "_cursor", "_where", "_order", "_history"].includes(
      node.name.value,
    );
    const hint = isGenerated ? " Remove it: it is generated where it applies." : "";
    problems.report(`Names may not begin with '_': '${label}'.${hint}`, node.name);
  }
};

export const generatedTypeNamesRule: Rule = ({ served }, problems) => {
  const holders = new Map<string, { label: string; name: NameNode }>();
  for (const { node, origin } of served.types) {
    const name = node.name.value;
    const holder = holders.get(name);
    if (!holder) {
      const label = origin ? `the one generated for '${origin.label}'` : "a declared type";
      holders.set(name, { label, name: (origin ?? node).name });
    } else if (origin) {
      problems.report(
        `The type '${name}' generated for '${origin.label}' has the same name as ${holder.label}. Rename one of them.`,
        holder.name,
        origin.name,
      );
    }
  }
};

export const generatedFieldNamesRule: Rule = ({ rootEntries }, problems) => {
  const holders = new Map<string, NameNode>();
  for (const { node, generated } of rootEntries) {
    if (!generated) continue;
    const { name } = generated.entity.node;
    const holder = holders.get(node.name.value);
    if (!holder) holders.set(node.name.value, name);
    else {
      const message = `'${holder.value}' and '${name.value}' both generate '${node.name.value}'. Rename one of them.`;
      problems.report(message, name, holder);
    }
  }
};

const RESERVED_NAMES = new Set(["events", "sets", "self", "documents", "_"]);

/** The names that collections, indexes and functions get from the SDL. */
export const storageNamesRule: Rule = ({ declarations, relations, rootEntries }, problems) => {
  function check(kind: string, name: string, at: ASTNode, remedy: string): void {
    const subject = `${JSON.stringify(excerpt(name))} cannot be the name of ${kind}`;
    if (name.length > MAX_NAME_LENGTH) {
      problems.report(`${subject}: it is longer than ${MAX_NAME_LENGTH} characters.`, at);
    } else if (!NAME.test(name)) {
      problems.report(`${subject}: use letters, digits and any of _ - . ; @ + $ ! ~ %.`, at);
    } else if (kind === "a function" ? name === "_" : RESERVED_NAMES.has(name)) {
      problems.report(`${subject}: it is reserved. Choose another with ${remedy}.`, at);
    }
  }
  function checkNamed(kind: string, node: Named & Directed, directive: string, argument: string): void {
    const value = directiveArgument(node, directive, argument);
    const remedy = `@${directive}(${argument}: ...)`;
    if (value && "block" in value) check(kind, value.value, value, remedy);
    else if (directive !== "unique") check(kind, node.name.value, node.name, remedy);
  }

  for (const { node, fields } of declarations.entities.values()) {
    checkNamed("a collection", node, "collection", "name");
    for (const field of fields) checkNamed("an index", field, "unique", "index");
  }
  for (const field of [...declarations.objects.values()].flatMap(({ computed }) => computed))
    checkNamed("a function", field, "computed", "name");
  for (const { node, model, generated } of rootEntries) {
    if (model.kind === "index") checkNamed("an index", node, "index", "name");
    if (model.kind === "function" && !generated) checkNamed("a function", node, "resolver", "name");
  }
  for (const { field, label, many, partner } of relations.ends.values()) {
    if (label === undefined) continue;
    const at = directiveArgument(field, "relation", "name") ?? field.name;
    if (!/^\w+$/.test(label)) {
      const name = JSON.stringify(excerpt(label));
      problems.report(`${name} cannot be the name of a relation: use A-Z, a-z, 0-9 and _.`, at);
    } else if (label.length > MAX_NAME_LENGTH || (many && (partner?.many ?? true))) {
      check("a relation", label, at, "@relation(name: ...)");
    }
  }
};
