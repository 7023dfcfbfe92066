import type { Gate } from "../../auth/gate";
import { Document } from "../../db/document";
import { type ErrorCode, invalidArgument, notUnique, QueryError } from "../../db/errors";
import { fields, isFields, type Ref, type Value } from "../../values/value";
import type { Context } from "../v10/context";
import { Doc } from "../v10/documents/doc";
import type { Failure } from "../v10/failure";
import { UserFunction } from "../v10/functions/user-function";
import { failureOf } from "../v10/query";
import { SetCursor } from "../v10/sets/pages";
import { collect, FqlSet } from "../v10/sets/set";
import { checkSchema } from "../v10/system/check-schema";
import { accepts } from "../v10/values/functions";
import { seal, unseal } from "../v10/values/sealed";
import { newContext, NO_LIMIT, READ } from "../v4/context";
import { callFunction } from "../v4/language";
import { fromV10, toV10 } from "./convert";
import { contextFor, describeFailure } from "./into-v10";

/** GraphQL calls the function behind a `@resolver` or `@computed` field, in whichever language that is written. */

/** Which page is wanted. The cursors are as an earlier page gave them, or null. */
export interface Paging {
  readonly size: number;
  readonly after: Value;
  readonly before: Value;
}

/** Whose rights the call has, and which time it reads. */
export interface Setting {
  readonly gate: Gate;
  readonly at: number | undefined;
  /** If it may not write: where it is called, for the error. */
  readonly readOnlyIn: string | undefined;
}

/** With `paging`, a page comes back as an object of `data`, `after` and `before`. */
export function callFromResolver(
  { gate, at, readOnlyIn }: Setting,
  ref: Ref,
  declared: readonly Value[],
  paging?: Paging,
): Value {
  const caller = {
    ...newContext(gate, "4", readOnlyIn ? { effect: READ, place: readOnlyIn } : NO_LIMIT),
    at,
  };
  const all = paging ? [...declared, BigInt(paging.size), paging.after, paging.before] : declared;
  const callee = UserFunction.withId(gate, Number(ref.id));
  if (typeof callee?.definition.fields.get("body") !== "string") return callFunction(caller, ref, all);

  const context = contextFor(caller).enter(undefined);
  try {
    // It may leave the paging to us, by taking only the field's own arguments.
    const pagesItself = accepts(callee.arity, all.length);
    // A document is passed as the version at hand, which may be an old or a deleted one.
    const args = (pagesItself ? all : declared).map((value) =>
      value instanceof Document ? new Doc(value.ref, context.time, { pinned: value }) : toV10(context, value),
    );
    let result = callee.apply(context, args);
    if (paging && result instanceof FqlSet) result = pageOf(context, result, paging);
    else if (paging && !pagesItself && isFields(result) && paging.after !== null)
      result = SetCursor.open(context, tokenOf(paging.after)).page(context, paging.size);
    const converted = toGraphql(context, result);
    checkSchema(context);
    return converted;
  } catch (thrown) {
    throw asQueryError(context, failureOf(context, thrown));
  }
}

const PURPOSE = "resolver's page";

/** The function has made its set anew, so the cursor holds no more than a position. */
function pageOf(context: Context, set: FqlSet, { size, after }: Paging): Value {
  const from = after === null ? undefined : unseal(context, PURPOSE, tokenOf(after));
  if (after !== null && from === undefined) throw invalidArgument("Invalid cursor.");
  const data: Value[] = [];
  for (const row of set.rows(context, { from, expected: size + 1 })) {
    if (data.length === size) return fields({ data, after: seal(context, PURPOSE, row.position) });
    data.push(row.value());
  }
  return fields({ data });
}

function tokenOf(cursor: Value): string {
  if (typeof cursor !== "string") throw invalidArgument("Invalid cursor.");
  return cursor;
}

/** A set becomes a list. Like the documents in it, it is read with the caller's rights. */
function toGraphql(context: Context, result: Value): Value {
  return fromV10(
    context,
    result,
    (value) => {
      if (value instanceof FqlSet) return collect(context, value.values(context));
      if (value instanceof SetCursor) return value.token(context);
      throw invalidArgument(`v10 value has type ${value.typeName}, which cannot be represented in GraphQL.`);
    },
    String,
  );
}

/** Clients tell failures apart by the codes of FQL v4, whatever the function is written in. */
const CODES = new Map<string, ErrorCode>([
  ["document_not_found", "instance not found"],
  ["invalid_argument", "invalid argument"],
  ["invalid_cursor", "invalid argument"],
  ["invalid_secret", "authentication failed"],
  ["constraint_failure", "validation failed"],
  ["permission_denied", "permission denied"],
  ["stack_overflow", "stack overflow"],
]);

function asQueryError(context: Context, failure: Failure): QueryError {
  if (failure.code === "constraint_failure" && failure.message === "Failed unique constraint.")
    return notUnique();
  return new QueryError(CODES.get(failure.code) ?? "transaction aborted", describeFailure(context, failure));
}
