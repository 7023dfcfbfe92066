import type { Gate } from "../../auth/gate";
import { QueryError } from "../../db/errors";
import { NATIVE } from "../../db/native";
import { type Fields, type Lambda, valueAt } from "../../values/value";
import type { RootField } from "../model/model";

/** Runs the function behind a `@resolver` field. The only bodies there are so far are stubs, which abort. */
export function callResolverFunction(
  gate: Gate,
  field: RootField & { kind: "function" },
  _args: Fields,
): never {
  const body = gate.find(gate.requireNamed(NATIVE.functions, field.function))?.fields.get("body") as Lambda;
  const message = valueAt(body.source, "expr", "abort");
  throw new QueryError(
    "transaction aborted",
    typeof message === "string"
      ? message
      : `Function ${field.function} needs FQL, which this server cannot run.`,
  );
}
