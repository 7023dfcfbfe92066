import { isFields, type Value } from "../../../values/value";
import { type Context, NullCause } from "../context";
import { type Absence, Doc } from "../documents/doc";
import { noSuchFunction, translate, typeMismatch, wrongArgumentType } from "../errors";
import type { Method } from "../members";
import { type Diagnostic, hint } from "../syntax/diagnostics";
import type { Name } from "../syntax/nodes";
import { type Span, touches } from "../syntax/source";
import { FqlFunction, requireArity } from "../values/functions";
import { Module, typeName } from "../values/runtime";

/** What the postfix operators do. Each gives undefined where `?.` met a null, and the rest of the chain is skipped. */

/** A place in a chain. */
export interface Site {
  readonly span: Span;
  /** The step before it. */
  readonly receiver: Span;
  readonly optional: boolean;
}

/** Where the null that was just evaluated came from, unless that is plain to see. */
export function nullHints({ execution }: Context, unlessAt?: Span): Diagnostic[] {
  const span = execution.lastNull?.span;
  return span && !(unlessAt && touches(unlessAt, span)) ? [hint("Null value created here", span)] : [];
}

function onNull(context: Context, name: string, { span, optional }: Site): Value | undefined {
  if (optional) return undefined;
  const message = `Cannot access \`${name}\` on null.`;
  throw context.enter(span).failure("invalid_null_access", message, { hints: nullHints(context) });
}

function onNullDocument(
  context: Context,
  doc: Doc,
  absence: Absence,
  { receiver, optional }: Site,
): Value | undefined {
  if (!optional) throw doc.failure(context.enter(receiver), absence);
  nullFor(context, doc, absence, receiver);
  return undefined;
}

/** The plain null that a null-document turns into. */
export function nullFor({ execution }: Context, doc: Doc, absence: Absence, span: Span): null {
  execution.lastNull = new NullCause(absence, span, { doc, absence });
  return null;
}

export function select(context: Context, value: Value, name: string, site: Site): Value | undefined {
  if (value === null && name !== "toString") return onNull(context, name, site);
  let found: Value | undefined;
  if (isFields(value)) {
    found = value.get(name);
  } else if (!(value instanceof Doc)) {
    found = context.execution.library.membersOf(context, value).get(context, value, name);
  } else if ((name === "id" || name === "coll" || name === "name") && value.address(context).has(name)) {
    found = value.address(context).get(name);
  } else {
    const inside = context.enter(site.span);
    try {
      const model = value.collection(context)?.model;
      const stored = name === "exists" ? undefined : value.load(inside, "Reading a field");
      if (typeof stored === "string") return onNullDocument(context, value, stored, site);
      found =
        context.execution.library.membersOf(context, value).get(inside, value, name) ??
        (stored && model?.field(inside, value, stored, name));
    } catch (thrown) {
      throw translate(inside, thrown);
    }
  }
  if (found === undefined)
    return context.nullBecause(`missing field \`${name}\``, site.span, { field: name, from: value });
  return found ?? context.nullBecause(undefined, site.span);
}

/** The method that `value.name(…)` calls. Undefined if that is a field, or if `value` is null in any way. */
export function methodOf(context: Context, value: Value, name: Name): Method | undefined {
  if (isFields(value)) return undefined;
  const method = context.execution.library.membersOf(context, value).methodNamed(name.text);
  if (!method || !(value instanceof Doc) || name.text === "exists") return method;
  return value.exists(context.enter(name.span), "Reading a field") ? method : undefined;
}

/** @param field under which the callee was found, if it was */
export function call(
  context: Context,
  callee: Value,
  args: () => Value[],
  { span, optional }: Site,
  field?: Name,
): Value | undefined {
  if (callee instanceof FqlFunction) return callee.apply(context.enter(span), args());
  const method = callee instanceof Module ? callee.members.methodNamed("()") : undefined;
  if (method) return method.call(context.enter(span), callee, args());
  if (callee === null && optional) return undefined;
  const cause = callee === null ? context.execution.lastNull : undefined;
  if (cause?.missing && "field" in cause.missing)
    throw context.enter(cause.span).failure(...noSuchFunction(cause.missing.field, cause.missing.from));
  if (!field) throw typeMismatch(context.enter(span), "Function", callee);
  const message = `\`${field.text}\`: Expected a function, found \`${typeName(callee)}\``;
  throw context.enter(field.span).failure("invalid_function_invocation", message);
}

const ONE_ARGUMENT = { counts: [1], isVariadic: false };

export function index(context: Context, value: Value, args: () => Value[], site: Site): Value | undefined {
  if (value === null) return onNull(context, "[]", site);
  const inside = context.enter(site.span);
  if (isFields(value) || value instanceof Doc) {
    const keys = args();
    const [key = null] = keys;
    requireArity(inside, ONE_ARGUMENT, keys.length);
    if (typeof key !== "string") throw wrongArgumentType(inside, "key", "String", key);
    return select(context, value, key, site);
  }
  const method = context.execution.library.membersOf(context, value).methodNamed("[]");
  if (!method) throw inside.failure(...noSuchFunction("[]", value));
  return method.call(inside, value, args());
}

/** The operator `!`. */
export function assertPresent(context: Context, value: Value, span: Span): Value {
  if (value === null) {
    const { reason, missing } = context.execution.lastNull ?? {};
    if (missing && "doc" in missing && missing.absence !== "permission denied")
      throw missing.doc.failure(context.enter(span), missing.absence);
    const message = reason === undefined ? "Null literal value" : `Null value, due to ${reason}`;
    throw context.enter(span).failure("null_value", message, { hints: nullHints(context, span) });
  }
  if (!(value instanceof Doc)) return value;
  const inside = context.enter(span);
  const state = value.load(inside, "`!`");
  if (state === "permission denied")
    throw inside.failure("null_value", "Null value, due to permission denied");
  if (typeof state === "string") throw value.failure(inside, state);
  return value;
}
