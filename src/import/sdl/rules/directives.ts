import { type ConstDirectiveNode, Kind, print } from "graphql";
import { byName, directive, isRequired } from "../../../resolvers/model/syntax";
import { DIRECTIVES, type Parameter } from "../directives";
import { excerpt, type Problems } from "../problems";
import { suggester } from "../suggestions";
import type { Rule } from "./context";

export const knownDirectivesRule: Rule = ({ elements, refused }, problems) => {
  const suggest = suggester([...DIRECTIVES.keys()].map((name) => `@${name}`));
  for (const { label, node } of elements) {
    for (const used of node.directives ?? []) {
      const name = `@${used.name.value}`;
      if (DIRECTIVES.has(used.name.value) || refused.has(name)) continue;
      problems.report(`Unknown directive '${name}' at '${label}'.${suggest(name)}`, used);
    }
  }
};

export const directiveArgumentsRule: Rule = ({ elements }, problems) => {
  for (const used of elements.flatMap(({ node }) => node.directives ?? [])) {
    const parameters = DIRECTIVES.get(used.name.value);
    if (parameters) checkArguments(used, parameters, problems);
  }
};

function checkArguments(
  used: ConstDirectiveNode,
  parameters: ReadonlyMap<string, Parameter>,
  problems: Problems,
): void {
  const subject = `'@${used.name.value}'`;
  const given = byName(used.arguments);
  for (const argument of used.arguments ?? []) {
    const { name, value } = argument;
    const parameter = parameters.get(name.value);
    if (!parameter) {
      const known = [...parameters.keys()].map((key) => `'${key}'`).join(" and ") || "none";
      problems.report(`${subject} has no argument '${name.value}'. It takes ${known}.`, name);
    } else if (given.get(name.value) !== argument) {
      problems.report(`The argument '${name.value}' of ${subject} is given more than once.`, name);
    } else if (value.kind !== parameter.kind && (value.kind !== Kind.NULL || parameter.required)) {
      const expected = parameter.kind === Kind.STRING ? "a string in double quotes" : "true or false";
      problems.report(
        `The argument '${name.value}' of ${subject} must be ${expected}, not ${excerpt(print(value))}.`,
        value,
      );
    }
  }
  for (const [name, { required }] of parameters) {
    if (required && !given.has(name)) problems.report(`${subject} needs the argument '${name}'.`, used);
  }
}

/** A repeat may leave arguments out, as long as the first use says everything. */
export const consistentRepeatsRule: Rule = ({ elements }, problems) => {
  for (const { label, node } of elements) {
    const firstUses = new Map<string, Set<string>>();
    for (const used of node.directives ?? []) {
      if (!DIRECTIVES.has(used.name.value)) continue;
      const given = (used.arguments ?? []).map(print);
      const first = firstUses.get(used.name.value);
      if (!first) firstUses.set(used.name.value, new Set(given));
      else if (!given.every((argument) => first.has(argument))) {
        problems.report(`'@${used.name.value}' is repeated at '${label}' with other arguments.`, used);
      }
    }
  }
};

export const udfResolversOnEntitiesRule: Rule = ({ declarations }, problems) => {
  for (const { name, node } of declarations.objects.values()) {
    const used = directive(node, "generateUDFResolvers");
    const embedded = directive(node, "embedded");
    if (!used || !embedded) continue;
    problems.report(`'@generateUDFResolvers' needs a collection, but '${name}' is embedded.`, used, embedded);
  }
};

export const deprecatedInputsAreOptionalRule: Rule = ({ elements }, problems) => {
  for (const { label, node } of elements) {
    const used = directive(node, "deprecated");
    if (!used || node.kind !== Kind.INPUT_VALUE_DEFINITION || !isRequired(node.type) || node.defaultValue)
      continue;
    problems.report(`'${label}' is required, so it cannot be deprecated.`, used);
  }
};
