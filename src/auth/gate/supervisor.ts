import type { Document } from "../../db/document";
import type { Fields, Ref } from "../../values/value";
import type { WriteAccess } from "./write-access";

export type WriteAction = "create" | "update" | "delete";

/** Follows the writes of a project's scripts, and turns the creation of what exists into its update. It lends no right. */
export interface Supervisor {
  /** The definition that has the name in `params`, and what is to replace it. */
  redefinition(kind: number, params: Fields): { previous: Document; params: Fields } | undefined;
  /** Carries out the redefinition for FQL v4, if there is one. */
  redefine(writes: WriteAccess, kind: number, params: Fields): Document | undefined;
  /** Called just before each write. */
  notice(action: WriteAction, ref: Ref): void;
  /** A new key, with its secret. */
  issued(key: Document): void;
}
