import { NATIVE } from "../../db/native";
import { BUILT_IN_RESOURCES } from "../../db/references";
import { compile } from "../../udf/v10/compile/compiler";
import { Scope } from "../../udf/v10/compile/scope";
import { Context } from "../../udf/v10/context";
import { LIBRARY } from "../../udf/v10/language";
import { failureOf } from "../../udf/v10/query";
import { diagnosticOf } from "../../udf/v10/summary";
import { InvalidSource } from "../../udf/v10/syntax/diagnostics";
import type { Expression, ExpressionOf, Link } from "../../udf/v10/syntax/nodes";
import { parseQuery } from "../../udf/v10/syntax/parse";
import type { Source } from "../../udf/v10/syntax/source";
import { checkSchema } from "../../udf/v10/system/check-schema";
import { expand } from "../../udf/v10/wire/expand";
import { FslError } from "../fsl/item";
import { NOUNS } from "./kinds";
import { Outliner, type Step } from "./step";

/** @throws InvalidSource */
export function v10Step(source: Source): Step {
  const query = parseQuery(source);
  const evaluate = compile(query, new Scope());
  return {
    ...new Reader(query).outline(),
    span: { source, start: 0, end: 1 },
    content: source.text.trim(),
    run(gate, schedule) {
      const context = Context.of(LIBRARY, gate);
      located(context, () => expand(context, evaluate(context, [])));
      schedule(() => located(context, () => checkSchema(context)));
    },
  };
}

function located(context: Context, work: () => unknown): void {
  try {
    work();
  } catch (thrown) {
    if (thrown instanceof InvalidSource) throw new FslError(thrown.diagnostics);
    throw new FslError([diagnosticOf(failureOf(context, thrown), () => true)]);
  }
}

const selected = (link: Link | undefined): string | undefined =>
  link?.kind === "select" ? link.name.text : undefined;

const argumentOf = (link: Link | undefined): Expression | undefined =>
  link?.kind === "call" ? link.args[0] : undefined;

const stringOf = (node: Expression | undefined): string | undefined =>
  node?.kind === "literal" && typeof node.value === "string" ? node.value : undefined;

const nameIn = (node: Expression | undefined): string | undefined =>
  node?.kind === "object" ? stringOf(node.members.find(({ key }) => key.text === "name")?.value) : undefined;

class Reader extends Outliner {
  constructor(query: Expression) {
    super();
    this.read(query);
  }

  /** @param part any part of the syntax tree */
  private read(part: unknown): void {
    if (typeof part !== "object" || part === null) return;
    const node = part as Expression;
    const name = nameIn(node);
    if (name !== undefined) this.spells(name);
    if (node.kind === "chain") this.readChain(node);
    if (node.kind === "variable")
      for (const kind of [NATIVE.collections, NATIVE.functions]) this.uses({ kind, name: node.name });
    for (const [key, child] of Object.entries(part)) if (key !== "span") this.read(child);
  }

  private readChain({ target, links }: ExpressionOf<"chain">): void {
    const [first, second] = links;
    const method = selected(first);
    if (method === "definition") this.isAboutSchema = true;
    const kind = target.kind === "variable" ? BUILT_IN_RESOURCES.get(target.name) : undefined;
    if (kind === undefined || !NOUNS.has(kind)) return;
    if (method === "create") this.creates(kind, nameIn(argumentOf(second)));
    if (method === "byName") this.isAboutSchema = true;
    const name = stringOf(argumentOf(method === "byName" ? second : first));
    if (name === undefined) return;
    const isDoubted =
      method === "byName" && links.some((link) => /^(exists|delete)$/.test(selected(link) ?? ""));
    if (isDoubted) this.doubts({ kind, name });
    else this.uses({ kind, name });
  }
}
