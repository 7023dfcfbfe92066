import type { Ref } from "../../../values/value";
import type { Context } from "../context";
import type { DefinitionProblem, Failure } from "../failure";

/** A change to a collection cannot be carried out on its documents. Whoever writes it reports `invalidSchema`. */
export class InvalidDefinition extends Error {
  constructor(readonly problems: readonly DefinitionProblem[]) {
    super(problems[0]?.message);
  }
}

export function invalidSchema(
  context: Context,
  problems: readonly DefinitionProblem[],
  nounOf: (holder: Ref) => string,
): Failure {
  const lines = problems.map(
    ({ holder, message }) =>
      `\n    error: ${message}\n    in ${nounOf(holder)} \`${context.gate.nameOf(holder) ?? holder.id}\``,
  );
  return context.failure("invalid_schema", `Invalid database schema update.${lines.join("")}`, { problems });
}
