import { Kind } from "graphql";
import { isRootName } from "../../../resolvers/model/declarations";
import { byName, directive, typeName } from "../../../resolvers/model/syntax";
import { membersOf, type Rule } from "./context";

export const noEmptyTypesRule: Rule = ({ declarations }, problems) => {
  for (const [name, node] of declarations.all) {
    if (membersOf(node).length > 0 || isRootName(name)) continue;
    const member = node.kind === Kind.ENUM_TYPE_DEFINITION ? "value" : "field";
    problems.report(`'${name}' must have at least one ${member}.`, node.name);
  }
};

export const uniqueArgumentsRule: Rule = ({ elements }, problems) => {
  for (const { label, node } of elements) {
    if (node.kind !== Kind.FIELD_DEFINITION) continue;
    const first = byName(node.arguments);
    for (const argument of node.arguments ?? []) {
      if (first.get(argument.name.value) === argument) continue;
      problems.report(`'${label}(${argument.name.value}:)' is declared more than once.`, argument.name);
    }
  }
};

export const noInterfacesRule: Rule = ({ elements }, problems) => {
  for (const { label, node } of elements) {
    if (node.kind !== Kind.OBJECT_TYPE_DEFINITION) continue;
    for (const { name } of node.interfaces ?? []) {
      problems.report(`Interfaces are not supported: '${label}' implements '${name.value}'.`, name);
    }
  }
};

/** A shop's `Subscription` is an entity like any other. One that nothing marks as such is meant as a root. */
export const noSubscriptionsRule: Rule = ({ declarations, elements, unreadable }, problems) => {
  const entity = declarations.entities.get("Subscription");
  if (!entity || unreadable.size > 0 || directive(entity.node, "collection")) return;
  if (elements.some(({ node }) => "type" in node && typeName(node.type) === entity.name)) return;
  problems.report(
    `Subscriptions cannot be declared: @live on a type generates one. If this type is meant to be stored, add @collection(name: "Subscription").`,
    entity.node.name,
  );
};
