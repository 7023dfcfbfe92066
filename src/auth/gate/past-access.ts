import type { Document, Version } from "../../db/document";
import { requireHistory } from "../../db/history";
import type { Action } from "../../db/kinds/roles";
import { isNative, NATIVE } from "../../db/native";
import { historyFloor } from "../../db/retention";
import { selectExpired } from "../../db/tables/documents";
import { type Period, scanVersions, selectVersionsAt } from "../../db/tables/versions";
import { Ref } from "../../values/value";
import type { Rights } from "../roles/rights";
import type { Guard } from "./guard";
import type { DocumentAction } from "./history-access";

/** The same rights, but that reading a document takes `history_read` too, and no set is unrestricted. */
export function rightsInThePast(rights: Rights): Rights {
  const holdsDocuments = ({ collection, id }: Ref): boolean =>
    collection === NATIVE.collections && !isNative(Number(id));
  return {
    roles: rights.roles,
    blanket(action: Action, resource: Ref): boolean | undefined {
      if (action === "unrestricted_read") return false;
      const own = rights.blanket(action, resource);
      if (action !== "read") return own;
      if (resource.collection === NATIVE.indexes) {
        const unrestricted = rights.blanket("unrestricted_read", resource);
        return own === true || unrestricted === true ? true : own === unrestricted ? own : undefined;
      }
      if (!holdsDocuments(resource)) return own;
      const history = rights.blanket("history_read", resource);
      return own === false || history === false ? false : own && history;
    },
    allows(attempt, refusals): boolean {
      const { action, resource } = attempt;
      const allows = (other: Action): boolean => rights.allows({ ...attempt, action: other }, refusals);
      if (action !== "read") return action !== "unrestricted_read" && allows(action);
      if (resource.collection === NATIVE.indexes) return allows("unrestricted_read") || allows("read");
      return allows("read") && (!holdsDocuments(resource) || allows("history_read"));
    },
  };
}

export interface HistoryEntry {
  readonly ts: number;
  readonly action: DocumentAction;
  readonly document: Document | null;
}

/** The past as GraphQL reads it: a document shows only to a caller that has both `read` and `history_read` on it. */
export class PastAccess {
  constructor(private readonly guard: Guard) {}

  /**
   * Throws if the caller may read documents of the collection but the history of none, or if `at` lies before the
   * history that is kept. Neither depends on any document.
   */
  require(collection: number, at?: number): void {
    const { guard } = this;
    const { database } = guard;
    if (guard.blanket("read", database.id, collection) === false) return;
    if (guard.blanket("history_read", database.id, collection) === false)
      guard.require("history_read", new Ref(database.id, collection, 0n));
    if (at !== undefined) requireHistory(database, [collection], at);
  }

  /** The first `limit` entries of each document's history in a period. They are all of one collection. */
  *histories(refs: readonly Ref[], period: Period, limit: number): Generator<HistoryEntry[], undefined> {
    const { guard } = this;
    const { database } = guard;
    const { transaction } = database;
    const { sql, now } = transaction;
    const collection = refs[0]?.collection;
    if (collection === undefined) return;
    const floor = historyFloor(database, collection);
    // The history that is kept begins with the version that held at the floor.
    const atFloor = selectVersionsAt(sql, refs, floor);
    const before = selectVersionsAt(sql, refs, period.from - 1);
    const expired = selectExpired(sql, refs, now);
    guard.prefetch(refs);
    for (const [position, ref] of refs.entries()) {
      const first = atFloor[position];
      const start = first?.document ? first.ts : floor + 1;
      const versions: Version[] = [];
      if (!expired[position] && guard.allows("read", ref) && guard.allows("history_read", ref)) {
        for (const version of scanVersions(sql, ref, { ...period, from: Math.max(period.from, start) })) {
          transaction.spend(2);
          // Going back, one more tells whether the last one created the document.
          if (!version.document?.isExpired(now) && versions.push(version) > limit) break;
        }
      }
      const earlier = (before[position]?.ts ?? -Infinity) >= start ? before[position] : undefined;
      yield versions.slice(0, limit).map(({ ts, document }, at) => {
        const previous = versions[period.descending ? at + 1 : at - 1] ?? earlier;
        return { ts, document, action: !document ? "delete" : previous?.document ? "update" : "create" };
      });
    }
  }
}
