import { NATIVE } from "../db/native";
import type { Ref, Value } from "../values/value";

export type Action =
  | "read"
  | "unrestricted_read"
  | "history_read"
  | "call"
  | "create"
  | "create_with_id"
  | "write"
  | "delete"
  | "history_write";

/** One thing that a caller wants to do. */
export interface Attempt {
  readonly action: Action;
  /** A collection, an index or a function. */
  readonly resource: Ref;
  /** The document that it concerns, if any. */
  readonly subject?: Ref;
  /** What a predicate with that many parameters is given. */
  argument(arity: number): Value;
}

export interface Rights {
  /** The answer to every attempt at this action on this resource, or undefined if it depends on the attempt. */
  blanket(action: Action, resource: Ref): boolean | undefined;
  allows(attempt: Attempt): boolean;
}

const READS: readonly Action[] = ["read", "unrestricted_read", "history_read"];

/** Whoever can write these can give themselves any right. */
const ADMIN_ONLY: readonly number[] = [NATIVE.databases, NATIVE.keys, NATIVE.roles, NATIVE.accessProviders];

function fixed(blanket: (action: Action, resource: Ref) => boolean): Rights {
  return { blanket, allows: ({ action, resource }) => blanket(action, resource) };
}

function isAdminOnly(resource: Ref): boolean {
  return resource.collection === NATIVE.collections && ADMIN_ONLY.includes(Number(resource.id));
}

export const BUILT_IN_ROLES = {
  admin: fixed(() => true),
  server: fixed((_action, resource) => !isAdminOnly(resource)),
  "server-readonly": fixed((action, resource) => READS.includes(action) && !isAdminOnly(resource)),
  client: fixed(() => false),
} as const;
