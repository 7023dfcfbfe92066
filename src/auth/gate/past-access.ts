import type { Document, Version } from "../../db/document";
import { requireHistory } from "../../db/history";
import type { Action } from "../../db/kinds/roles";
import { isNative, NATIVE } from "../../db/native";
import { historyFloor } from "../../db/retention";
import { selectExpired } from "../../db/tables/documents";
import {
  ALL_TIME,
  type Period,
  scanOutlined,
  selectOutlines,
  selectVersionsAt,
  type Span,
  type VersionOutline,
} from "../../db/tables/versions";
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

/** So many versions of every document are listed together. A longer history is listed by itself. */
const LISTED_TOGETHER = 256;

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
    const { transaction } = this.guard.database;
    const { sql, now } = transaction;
    const { descending } = period;
    const kept = this.keptHistories(refs);
    const within = (from: number, to: number): Span[] =>
      kept.flatMap((span) => (span ? { ref: span.ref, from: Math.max(span.from, from), to } : []));
    // Going back, one more tells whether the last one created the document.
    const lists = this.outlines(within(period.from, period.to), descending, limit + 1);
    const earlier = selectOutlines(sql, within(ALL_TIME.from, period.from - 1), {
      descending: true,
      now,
      limit: 1,
    });
    const versions = scanOutlined(
      sql,
      lists.flatMap((list) => list.slice(0, limit)),
    );
    let next = 0;
    for (const span of kept) {
      const [list = [], [before] = []] = span ? [lists[next], earlier[next++]] : [];
      yield list.slice(0, limit).map(({ size }, at) => {
        transaction.spend(2 + ((size ?? 0) >> 10));
        const { ts, document } = versions.next().value as Version;
        const previous = list[descending ? at + 1 : at - 1] ?? before;
        const existed = previous !== undefined && previous.size !== null;
        return { ts, document, action: !document ? "delete" : existed ? "update" : "create" };
      });
    }
  }

  /** Undefined for each document that has expired, or whose history the caller may not read. */
  private keptHistories(refs: readonly Ref[]): (Span | undefined)[] {
    const { guard } = this;
    const { sql, now } = guard.database.transaction;
    if (!refs[0]) return [];
    const floor = historyFloor(guard.database, refs[0].collection);
    // The history that is kept begins with the version that held at the floor.
    const atFloor = selectVersionsAt(sql, refs, floor);
    const expired = selectExpired(sql, refs, now);
    guard.prefetch(refs);
    guard.prefetch(refs, "history_read");
    return refs.map((ref, position) => {
      if (expired[position] || !guard.allows("read", ref) || !guard.allows("history_read", ref))
        return undefined;
      const first = atFloor[position];
      return { ...ALL_TIME, ref, from: first?.document ? first.ts : floor + 1 };
    });
  }

  private outlines(spans: readonly Span[], descending: boolean, limit: number): VersionOutline[][] {
    const { transaction } = this.guard.database;
    const { sql, now } = transaction;
    const first = Math.min(limit, LISTED_TOGETHER);
    return selectOutlines(sql, spans, { descending, now, limit: first }).map((start, position) => {
      const [list = start] =
        start.length === first && first < limit
          ? selectOutlines(sql, spans.slice(position, position + 1), { descending, now, limit })
          : [];
      transaction.spend(list.length + 1);
      return list;
    });
  }
}
