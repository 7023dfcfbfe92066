import { type ConstDirectiveNode, type ConstValueNode, Kind, print } from "graphql";
import { isOptInDirective } from "../../../resolvers/model/opt-in";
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
      if (DIRECTIVES.has(used.name.value) || isOptInDirective(used.name.value) || refused.has(name)) continue;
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
    } else if (value.kind !== Kind.NULL || parameter.required) {
      const items = parameter.many && value.kind === Kind.LIST ? value.values : [value];
      for (const item of items.filter((each) => !fits(each, parameter))) {
        problems.report(
          `The argument '${name.value}' of ${subject} must be ${expectedBy(parameter)}, not ${excerpt(print(item))}.`,
          item,
        );
      }
    }
  }
  for (const [name, { required }] of parameters) {
    if (required && !given.has(name)) problems.report(`${subject} needs the argument '${name}'.`, used);
  }
}

function fits(value: ConstValueNode, { kind, values }: Parameter): boolean {
  return value.kind === kind && (value.kind !== Kind.ENUM || values?.includes(value.value) === true);
}

function expectedBy({ kind, values, many }: Parameter): string {
  if (values) return `${many ? "a list of" : "one of"} ${values.join(", ")}`;
  return kind === Kind.STRING ? "a string in double quotes" : "true or false";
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
