import type { Gate } from "../../auth/gate";
import { NATIVE } from "../../db/native";
import { callFromResolver } from "../../udf/calls/from-resolver";
import { type Fields, isFields, type Value } from "../../values/value";
import type { RootField } from "../model/model";
import { plain } from "../output/completer";
import { page, pageRequest } from "./pages";

/** Runs the function behind a `@resolver` field. It gets the arguments in their declared order. */
export function callResolverFunction(
  gate: Gate,
  field: RootField & { kind: "function" },
  args: Fields,
): Value {
  const ref = gate.requireNamed(NATIVE.functions, field.function);
  const declared = field.arguments.map((name) => args.get(name) ?? null);
  if (!field.paginated) return callFromResolver(gate, ref, declared);

  const { size, cursor } = pageRequest(gate, args);
  const position = (direction: string): Value => (cursor?.direction === direction ? cursor.position : null);
  const result = plain(
    callFromResolver(gate, ref, declared, { size, after: position("after"), before: position("before") }),
  );
  if (!isFields(result)) return result === null ? null : page(gate, result, undefined, undefined);
  return page(
    gate,
    result.get("data") ?? null,
    result.get("before") ?? undefined,
    result.get("after") ?? undefined,
  );
}
