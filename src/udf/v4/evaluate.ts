import type { Gate } from "../../auth/gate";
import type { Value } from "../../values/value";
import { newContext } from "./context";
import { FQL } from "./language";

/** Runs an expression in wire form, under the latest API version, in the gate's transaction. */
export function evaluateV4(gate: Gate, expression: Value): Value {
  return FQL.compileQuery(expression, "4").run(newContext(gate, "4"), []);
}
