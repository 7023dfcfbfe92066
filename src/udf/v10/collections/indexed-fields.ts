import type { Document } from "../../../db/document";
import { NATIVE } from "../../../db/native";
import type { Context } from "../context";
import type { DefinitionProblem } from "../failure";
import type { Expression, Statement } from "../syntax/nodes";
import { parseLambda } from "../syntax/parse";
import { membersOf } from "./definition";
import { layoutsOf } from "./indexes";
import { stepOf } from "./paths";

/**
 * An indexed computed field that looks beyond its document's stored fields is indexed as null. Where its text shows
 * as much, it is refused instead; as in Fauna, only in a database that is typechecked.
 */
export function indexedFieldProblems({ gate }: Context, definition: Document): DefinitionProblem[] {
  const computed = membersOf(definition.fields, "computed_fields");
  if (computed.size === 0 || gate.databaseFlag("typechecked") === false) return [];
  const columns = layoutsOf(definition.fields).flatMap(({ terms, values }) => [...terms, ...values]);
  return [...new Set(columns.flatMap((column) => column.computed ?? []))].flatMap((name) => {
    const lambda = parseLambda({ name, text: computed.get(name)?.get("body") as string });
    const nodes = nodesIn(lambda.body);
    const rebound = new Set(nodes.flatMap(namesBoundBy));
    const [parameter] = namesBoundBy(lambda);
    const hasOneThis = !nodes.some(({ kind }) => kind === "shortLambda" || kind === "projection");
    const isDocument = (node: Expression): boolean =>
      node.kind === "this"
        ? hasOneThis
        : node.kind === "variable" && node.name === parameter && !rebound.has(parameter);
    const deedOf = (node: Statement): string | undefined => {
      if (node.kind === "variable" && node.name !== parameter && !rebound.has(node.name)) {
        if (gate.names.identified(NATIVE.functions, node.name)) return "call UDFs";
        return gate.names.identified(NATIVE.collections, node.name) && "access collections";
      }
      const field =
        node.kind === "chain" && node.links[0] && isDocument(node.target) && stepOf(node.links[0]);
      if (field === "ts") return "use a doc's ts field";
      return typeof field === "string" && computed.has(field) ? "use computed fields" : undefined;
    };
    return [...new Set(nodes.flatMap((node) => deedOf(node) ?? []))].map((deed) => ({
      holder: definition.ref,
      path: ["computed_fields", name],
      message: `Computed fields used in indexes or constraints cannot ${deed}`,
    }));
  });
}

function namesBoundBy(node: Statement): string[] {
  if (node.kind === "let") return [node.name.text];
  return node.kind === "lambda" ? [...node.parameters, node.rest].flatMap((name) => name?.text ?? []) : [];
}

/** Every node of a tree, of whatever kind. */
function nodesIn(root: Expression): Statement[] {
  const parts: unknown[] = [root];
  const nodes: Statement[] = [];
  for (const part of parts) {
    if (typeof part !== "object" || part === null) continue;
    if ("kind" in part) nodes.push(part as Statement);
    for (const [key, member] of Object.entries(part)) if (key !== "span") parts.push(member);
  }
  return nodes;
}
