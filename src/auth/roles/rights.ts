import type { Document } from "../../db/document";
import type { Action, BuiltInRole } from "../../db/kinds/roles";
import { NATIVE } from "../../db/native";
import type { Lambda, Ref, Value } from "../../values/value";

/** The code of a predicate or a function, in whichever language. Only `Environment.runPredicate` reads it. */
export type Code = Lambda | string;

/** What a predicate is asked about. */
export interface Question {
  /** What a predicate with that many parameters is given. */
  readonly argument: (arity: number) => Value;
  /** For a write, the same as whole documents: the present version if there is one, then the proposed one. */
  readonly documents?: (() => readonly Document[]) | undefined;
  /** The time that it reads, if not the present. Only the events of a feed are judged in the past. */
  readonly at?: number | undefined;
}

/** One thing that a caller wants to do. */
export interface Attempt extends Question {
  readonly action: Action;
  /** A collection, an index or a function. */
  readonly resource: Ref;
  /** The document that it concerns, if any. */
  readonly subject?: Ref;
}

/** How a predicate ended. Only the value `true` grants. */
export type Verdict =
  { readonly returned: Value } | { readonly threw: string; readonly code: string; readonly position: string };

export interface Rights {
  /** Undefined for user roles. */
  readonly builtIn?: BuiltInRole;
  /** The names of the roles behind them. */
  readonly roles: readonly string[];
  /** Whether they were cut down to what a server key may do. */
  readonly isWithinServer?: boolean;

  /** The answer to every attempt at this action on this resource, or undefined if it depends on the attempt. */
  blanket(action: Action, resource: Ref): boolean | undefined;

  /** `refusals` is told of each predicate that did not grant. */
  allows(attempt: Attempt, refusals?: (role: string, verdict: Verdict) => void): boolean;
}

/** Whoever can write these can give themselves any right. */
const ADMIN_ONLY: readonly number[] = [NATIVE.databases, NATIVE.keys, NATIVE.roles, NATIVE.accessProviders];

export function isAdminOnly(resource: Ref): boolean {
  return resource.collection === NATIVE.collections && ADMIN_ONLY.includes(Number(resource.id));
}

/** An index may cover keys or roles, so its rows are always checked. */
function isOpenToServers(action: Action, resource: Ref): boolean {
  return resource.collection === NATIVE.indexes ? action === "read" : !isAdminOnly(resource);
}

function fixed(builtIn: BuiltInRole, blanket: (action: Action, resource: Ref) => boolean): Rights {
  return { builtIn, roles: [builtIn], blanket, allows: ({ action, resource }) => blanket(action, resource) };
}

function serverBut(role: BuiltInRole, actions: readonly Action[]): Rights {
  return fixed(role, (action, resource) => actions.includes(action) && isOpenToServers(action, resource));
}

export const BUILT_IN_RIGHTS: Readonly<Record<BuiltInRole, Rights>> = {
  admin: fixed("admin", () => true),
  server: fixed("server", isOpenToServers),
  "server-readonly": serverBut("server-readonly", ["read", "unrestricted_read", "history_read"]),
  client: fixed("client", () => false),
};

/** The part of some rights that a server key has too. */
export function withinServer(rights: Rights): Rights {
  if (rights.builtIn === "admin") return { ...BUILT_IN_RIGHTS.server, isWithinServer: true };
  if (rights.builtIn || rights.isWithinServer) return rights;
  return {
    roles: rights.roles,
    isWithinServer: true,
    blanket: (action, resource) => !isAdminOnly(resource) && rights.blanket(action, resource),
    allows: (attempt, refusals) => !isAdminOnly(attempt.resource) && rights.allows(attempt, refusals),
  };
}

/** Predicates have rights of their own, so that roles are never needed in order to evaluate roles. */
export const PREDICATE_RIGHTS = serverBut("server-readonly", ["read", "unrestricted_read", "call"]);
