import type { PathStep } from "../../../db/indexes/definition";
import { InvalidSource } from "../syntax/diagnostics";
import type { Expression, Link } from "../syntax/nodes";
import { parseLambda } from "../syntax/parse";
import { quote } from "../syntax/strings";

/** It begins with the name of a field. */
export type FieldPath = readonly [string, ...PathStep[]];

/** Such as `.tags[0].name` or `.["first name"]`. The leading dot may be left out. Undefined if it is no path. */
export function parsePath(text: string): FieldPath | undefined {
  let body: Expression;
  try {
    ({ body } = parseLambda({ name: "*path*", text: `(${text.startsWith(".") ? "" : "."}${text})` }));
  } catch (thrown) {
    if (thrown instanceof InvalidSource) return undefined;
    throw thrown;
  }
  if (body.kind !== "chain" || body.target.kind !== "this") return undefined;
  const [first, ...rest] = body.links.map(stepOf);
  return typeof first === "string" && rest.every((step) => step !== undefined) ? [first, ...rest] : undefined;
}

/** What a link looks up, if that is plain from its text. */
export function stepOf(link: Link): PathStep | undefined {
  if (link.kind === "select") return link.name.text;
  const [key, ...others] = link.kind === "index" ? link.args : [];
  const value = key?.kind === "literal" && others.length === 0 ? key.value : null;
  return typeof value === "string" || typeof value === "bigint" ? value : undefined;
}

export function isPlainName(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name);
}

export function printPath(path: readonly PathStep[]): string {
  const steps = path.map((step) =>
    typeof step === "bigint" ? `[${step}]` : isPlainName(step) ? `.${step}` : `[${quote(step)}]`,
  );
  return steps.join("").replace(/^\[/, ".[");
}
