import type { Environment } from "../../auth/session";
import { ConstraintError, type Violation } from "../../db/errors";
import { checksOf } from "../v10/collections/definition";
import { compileStored } from "../v10/compile/programs";
import { Context, READ } from "../v10/context";
import { Doc } from "../v10/documents/doc";
import { CheckFailed } from "../v10/documents/writes";
import { LIBRARY } from "../v10/language";
import { failureOf } from "../v10/query";
import { describeFailure } from "./into-v10";

const IN_CHECKS = { effect: READ, place: "check constraints" } as const;

/** Check constraints are written in FQL v10, whichever language the write is in. */
export const runChecks: Environment["runChecks"] = (gate, definition, document) => {
  const checks = checksOf(definition.fields);
  if (checks.length === 0) return;
  const context = Context.of(LIBRARY, gate.outermost, IN_CHECKS).behind(gate.forDefinitions);
  // The writer need not be able to read it.
  const doc = new Doc(document.ref, undefined, { present: document });
  const violations: Violation[] = [];
  try {
    for (const { name, body } of checks) {
      const verdict = compileStored(`*check_constraint:${name}*`, body).apply(context, [doc]) ?? false;
      if (verdict === true) continue;
      const message =
        verdict === false
          ? `Document failed check constraint \`${name}\``
          : `Error evaluating check constraint \`${name}\`: function returned a non-boolean value`;
      violations.push({ paths: [], message });
    }
  } catch (thrown) {
    const failure = failureOf(context, thrown);
    throw new CheckFailed(failure, describeFailure(context, failure));
  }
  if (violations.length > 0) throw new ConstraintError("check constraint failure", violations);
};
