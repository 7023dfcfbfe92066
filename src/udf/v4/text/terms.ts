import type { Function as FunctionNode } from "acorn";
import { MAX_JSON_DEPTH } from "../../../values/json";
import type { Value } from "../../../values/value";
import { MAX_STATEMENT_SIZE, tooDeep } from "./limits";
import { FqlSyntaxError, type Place } from "./source";

/**
 * What a piece of text stands for. Literals and functions stay as written until they are used, since that
 * decides their wire form: `{a: 1}` is an object to `Create`, bindings to `Let` and options to `Paginate`.
 */
export type Term =
  | Wire
  | FunctionTerm
  | { readonly kind: "undefined"; readonly place: Place }
  | { readonly kind: "array"; readonly place: Place; readonly items: readonly Term[] }
  | { readonly kind: "object"; readonly place: Place; readonly members: ReadonlyMap<string, Term> }
  | { readonly kind: "built-in"; readonly place: Place; readonly name: string }
  /** `q`, `query` or `faunadb`. */
  | { readonly kind: "driver"; readonly place: Place };

/** Finished wire JSON, each part of which remembers where it was written. */
export interface Wire {
  readonly kind: "wire";
  readonly place: Place;
  readonly value: Value;
  readonly parts?: ReadonlyMap<string, Wire> | readonly Wire[];
  /** No more than the length of its JSON. Shared parts count each time they appear. */
  readonly size: number;
  readonly depth: number;
}

export interface FunctionTerm {
  readonly kind: "function";
  readonly place: Place;
  readonly node: FunctionNode;
  readonly scope: Scope;
}

export interface Scope {
  /** Where the statement starts, from which its nodes count their offsets. */
  readonly origin: Place;
  readonly names: Map<string, Term>;
  readonly outer?: Scope;
}

export function wireScalar(value: null | boolean | bigint | number | string, place: Place): Wire {
  return { kind: "wire", place, value, size: typeof value === "string" ? value.length + 2 : 1, depth: 0 };
}

export function wireArray(items: readonly Wire[], place: Place): Wire {
  const value = items.map((item) => item.value);
  return { kind: "wire", place, value, parts: items, ...measure(items, 0, place) };
}

/** Members that are undefined are left out, as `JSON.stringify` does. */
export function wireObject(members: Iterable<readonly [string, Wire | undefined]>, place: Place): Wire {
  const parts = new Map<string, Wire>();
  const value = new Map<string, Value>();
  let keysSize = 0;
  for (const [key, member] of members) {
    if (!member) continue;
    parts.set(key, member);
    value.set(key, member.value);
    keysSize += key.length + 3;
  }
  return { kind: "wire", place, value, parts, ...measure(parts.values(), keysSize, place) };
}

/** A call, whose keys we wrote ourselves. */
export function wireCall(members: Record<string, Wire | undefined>, place: Place): Wire {
  return wireObject(Object.entries(members), place);
}

export function stringOf(term: Term | undefined): string | undefined {
  return term?.kind === "wire" && typeof term.value === "string" ? term.value : undefined;
}

function measure(parts: Iterable<Wire>, ownSize: number, place: Place): { size: number; depth: number } {
  let size = ownSize + 1;
  let depth = 1;
  for (const part of parts) {
    size += part.size + 1;
    depth = Math.max(depth, part.depth + 1);
  }
  if (depth > MAX_JSON_DEPTH) throw tooDeep(place);
  if (size > MAX_STATEMENT_SIZE) {
    throw new FqlSyntaxError("The expression is larger than the 8 MiB that a request may hold.", place);
  }
  return { size, depth };
}
