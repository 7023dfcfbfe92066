import { Document } from "../../db/document";
import { NATIVE } from "../../db/native";
import { callFromResolver } from "../../udf/calls/from-resolver";
import { type Fields, fields, isFields, type Value } from "../../values/value";
import type { ComputedField, RootField } from "../model/model";
import { plain } from "../output/completer";
import type { Source } from "../output/objects";
import type { Reader } from "../reader";
import { page, pageRequest } from "./pages";

/** Runs the function behind a `@resolver` field. It gets the arguments in their declared order. */
export function callResolverFunction(
  { gate, at }: Reader,
  field: RootField & { kind: "function" },
  args: Fields,
): Value {
  const ref = gate.requireNamed(NATIVE.functions, field.function);
  const declared = field.arguments.map((name) => args.get(name) ?? null);
  const setting = { gate, at, readOnlyIn: at === undefined ? undefined : "a query with @at" };
  if (!field.paginated) return callFromResolver(setting, ref, declared);

  const { size, cursor } = pageRequest(gate, args);
  const position = (direction: string): Value => (cursor?.direction === direction ? cursor.position : null);
  const result = plain(
    callFromResolver(setting, ref, declared, { size, after: position("after"), before: position("before") }),
  );
  if (!isFields(result)) return result === null ? null : page(gate, result, undefined, undefined);
  return page(
    gate,
    result.get("data") ?? null,
    result.get("before") ?? undefined,
    result.get("after") ?? undefined,
  );
}

/** Runs the function behind a `@computed` field. It gets the document, and then the arguments in their declared order. */
export function callComputed(
  { gate, at }: Reader,
  field: ComputedField,
  source: Source,
  args: Fields,
): Value {
  gate.transaction.spend(1);
  const ref = gate.requireNamed(NATIVE.functions, field.function);
  const declared = field.arguments.map((name) => args.get(name) ?? null);
  return callFromResolver({ gate, at, readOnlyIn: "a @computed field" }, ref, [
    subjectOf(source),
    ...declared,
  ]);
}

/** An embedded object, or whatever a function gave in place of a document, is passed as it came. */
function subjectOf(source: Source): Value {
  if (source instanceof Document) return source;
  const { ref, ts, data } = source;
  return ref ? fields({ ref, ts: ts === undefined ? undefined : BigInt(ts), data }) : data;
}
