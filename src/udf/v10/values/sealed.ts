import { decodeValue, encodeValue } from "../../../values/stored";
import { isArray, isFields, type Value } from "../../../values/value";
import type { Context } from "../context";
import { Budget } from "../limits";
import { mapFields, ownLength, Runtime } from "./runtime";

/**
 * Any value, sets and closures included, as a token that a client can hand back. The token carries no rights,
 * and its holder can neither read nor change it. One that may hold something that was read opens only for the
 * caller who made it: others might otherwise be shown what they may not read.
 */

/** It has to fit into a request. */
const MAX_MEGABYTES = 8;
const ARRAY = "array";

/** @param purpose keeps a token from being used as one of another kind */
export function seal(context: Context, purpose: string, root: Value): string {
  const budget = new Budget(context, MAX_MEGABYTES);
  let isPersonal = false;
  const pack = (value: Value, depth: number): Value => {
    budget.count(depth, ownLength(value));
    const inner = (part: Value): Value => pack(part, depth + 1);
    if (isFields(value)) return mapFields(value, inner);
    if (isArray(value)) return [ARRAY, ...value.map(inner)];
    if (!(value instanceof Runtime)) return value;
    isPersonal ||= value.followsRead;
    return [value.kind, ...value.parts().map(inner)];
  };
  const text = encodeValue(pack(root, 0));
  return context.execution.gate.seals.seal(purpose, text, isPersonal);
}

/** Undefined if the token is not one for this purpose, database and caller, or names something that is gone. */
export function unseal(context: Context, purpose: string, token: string): Value | undefined {
  const { execution } = context;
  context.spend(token.length >> 6);
  const opened = execution.gate.seals.open(purpose, token);
  if (!opened) return undefined;
  execution.hasRead ||= opened.isPersonal;
  const unpack = (value: Value): Value => {
    if (isFields(value)) return mapFields(value, unpack);
    if (!isArray(value)) return value;
    const parts = value.slice(1).map(unpack);
    const revived = value[0] === ARRAY ? parts : execution.library.revive(context, value[0] as string, parts);
    if (revived === undefined) throw GONE;
    return revived;
  };
  try {
    return unpack(decodeValue(opened.text, context.gate.databaseId));
  } catch (thrown) {
    if (thrown === GONE) return undefined;
    throw thrown;
  }
}

const GONE = new Error("A sealed value names something that is gone.");
