import { type InputValueDefinitionNode, Kind } from "graphql";
import { typeName } from "../../../resolvers/model/syntax";
import type { Rule } from "./context";

/** graphql-js follows required fields recursively. */
const MAX_REQUIRED_DEPTH = 100;

/** An input that requires itself, or an embedded type that does, has no finite value. */
export const finiteInputsRule: Rule = ({ servedTypes }, problems) => {
  const depths = new Map<string, number>();
  const open = new Set<string>();

  function requiredFields(name: string): InputValueDefinitionNode[] {
    const node = servedTypes.get(name);
    if (node?.kind !== Kind.INPUT_OBJECT_TYPE_DEFINITION) return [];
    return (node.fields ?? []).filter(
      ({ type }) => type.kind === Kind.NON_NULL_TYPE && type.type.kind === Kind.NAMED_TYPE,
    );
  }

  function depthOf(name: string): number {
    let depth = depths.get(name);
    if (depth !== undefined) return depth;
    depth = 0;
    open.add(name);
    for (const field of requiredFields(name)) {
      const target = typeName(field.type);
      const subject = `'${name}.${field.name.value}'`;
      const remedy = "Make a field on the way nullable.";
      if (open.has(target)) {
        problems.report(`${subject} makes '${target}' require itself. ${remedy}`, field.name);
      } else if (open.size > MAX_REQUIRED_DEPTH || depthOf(target) >= MAX_REQUIRED_DEPTH) {
        problems.report(
          `${subject} nests required inputs over ${MAX_REQUIRED_DEPTH} deep. ${remedy}`,
          field.name,
        );
      } else {
        depth = Math.max(depth, depthOf(target) + 1);
      }
    }
    open.delete(name);
    depths.set(name, depth);
    return depth;
  }

  for (const name of servedTypes.keys()) depthOf(name);
};
