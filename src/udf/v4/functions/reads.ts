import type { Document } from "../../../db/document";
import { invalidArgument, QueryError } from "../../../db/errors";
import { MAX_PAGE_SIZE } from "../../../db/indexes/page";
import { isFields, Ref, type Value } from "../../../values/value";
import { any, boolean, type Cast, integer, refOrSet, timestamp } from "../casts";
import { atTime, type Context } from "../context";
import { type Form, optional, reading } from "../form";
import { CollectionSet, DocumentSet, MatchSet } from "../sets/leaves";
import { paginate, type PageRequest, rowsOf } from "../sets/reading";
import { type FqlSet, wholeSet } from "../sets/set";
import { UnresolvedRef } from "../values/names";
import { historyOf } from "./sets";

const DEFAULT_PAGE_SIZE = 64n;

/**
 * Fauna looked at a set's first row before it checked the document. We do so for a plain set only: through a range,
 * whether a hidden row exists would give its values away.
 */
function firstRef(context: Context, set: FqlSet, key: string): Ref | undefined {
  const unfiltered = set instanceof MatchSet || set instanceof CollectionSet;
  const [row] = rowsOf(context, set, { ...wholeSet(1), unfiltered }, key);
  return row?.ref;
}

export function firstDocument(context: Context, set: FqlSet, key: string): Document | null {
  const ref = firstRef(context, set, key);
  return ref ? context.gate.find(ref, context.at) : null;
}

const pageSize: Cast<bigint> = (value) => {
  const size = integer(value);
  if (size < 0n) throw invalidArgument("size must be non-negative");
  return size;
};

const PAGE_OPTIONS = {
  ts: optional(timestamp),
  size: optional(pageSize),
  events: optional(boolean),
  sources: optional(boolean),
};

interface PageArguments {
  readonly paginate: Ref | FqlSet;
  readonly ts: number | undefined;
  readonly size: bigint | undefined;
  readonly events: boolean | undefined;
  readonly sources: boolean | undefined;
}

type Start = Pick<PageRequest, "cursor" | "cursorPath" | "descending">;

function page(context: Context, args: PageArguments, start: Start): Value {
  const plain = args.paginate instanceof Ref ? new DocumentSet(args.paginate) : args.paginate;
  const set = args.events && !plain.isHistory ? historyOf(plain) : plain;
  const size = Math.min(Number(args.size ?? DEFAULT_PAGE_SIZE), MAX_PAGE_SIZE);
  return paginate(atTime(context, args.ts), set, { ...start, size, withSources: args.sources ?? false });
}

const cursorObject: Cast<Start> = (value) => {
  if (value === null) return { cursor: undefined, cursorPath: [], descending: false };
  const [only] = isFields(value) && value.size === 1 ? value : [];
  if (only?.[0] !== "after" && only?.[0] !== "before") {
    throw invalidArgument(
      "Invalid cursor object. Expected an object with either 'before' or 'after' key in it.",
    );
  }
  return { cursor: only[1], cursorPath: ["cursor", only[0]], descending: only[0] === "before" };
};

const maybeUnresolved: Cast<Ref | FqlSet | UnresolvedRef> = (value) =>
  value instanceof UnresolvedRef ? value : refOrSet(value);

export const READS: readonly Form[] = [
  reading({ get: refOrSet, ts: optional(timestamp) }, ({ get, ts }, outer) => {
    const context = atTime(outer, ts);
    const ref = get instanceof Ref ? get : firstRef(context, get, "get");
    if (!ref) throw new QueryError("instance not found", "Set not found.");
    return context.gate.get(ref, context.at);
  }),
  reading({ exists: maybeUnresolved, ts: optional(timestamp) }, ({ exists, ts }, outer) => {
    const context = atTime(outer, ts);
    if (exists instanceof UnresolvedRef) return false;
    return (
      (exists instanceof Ref
        ? context.gate.find(exists, context.at)
        : firstDocument(context, exists, "exists")) !== null
    );
  }),
  reading({ paginate: refOrSet, after: optional(any), ...PAGE_OPTIONS }, (args, context) =>
    page(context, args, { cursor: args.after, cursorPath: ["after"], descending: false }),
  ),
  reading({ paginate: refOrSet, before: any, ...PAGE_OPTIONS }, (args, context) =>
    page(context, args, { cursor: args.before, cursorPath: ["before"], descending: true }),
  ),
  reading({ paginate: refOrSet, cursor: cursorObject, ...PAGE_OPTIONS }, (args, context) =>
    page(context, args, args.cursor),
  ),
];
