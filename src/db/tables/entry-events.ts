import type { Ref } from "../../values/value";
import type { Connection } from "../connection";
import { IN_RANGE, type KeyRange } from "./entries";
import type { Period } from "./versions";

/** The beginning or the end of an entry. */
export type EntryEventColumns = [
  ts: bigint,
  added: bigint,
  collection: bigint,
  id: bigint,
  tuple: string | null,
];

/** `condition` selects entries, and is used three times. So are its parameters, each time followed by a period. */
function events(condition: string): string {
  return `SELECT since AS ts, 1, collection, id, tuple FROM entries WHERE ${condition} AND since BETWEEN ? AND ?
     UNION ALL
     SELECT since, 1, collection, id, tuple FROM past_entries WHERE ${condition} AND since BETWEEN ? AND ? AND until > ?
     UNION ALL
     SELECT until, 0, collection, id, tuple FROM past_entries WHERE ${condition} AND until BETWEEN ? AND ? AND until > ?`;
}

export interface EventFilter {
  readonly range: KeyRange;
  readonly now: number;
  /** Entries that ended by then are left out. */
  readonly floor: number;
}

/** The first `limit` events of a period. It reads every entry in the range, since none is stored by time. */
export function selectEntryEvents(
  sql: Connection,
  { range, now, floor }: EventFilter,
  { from, to, descending }: Period,
  limit: number,
): EntryEventColumns[] {
  const each = [range.database, range.index, range.from, range.to, now, from, to];
  const query = `${events(IN_RANGE)} ORDER BY ts ${descending ? "DESC" : "ASC"} LIMIT CAST(? AS INTEGER)`;
  return sql.all(query, ...each, ...each, floor, ...each, floor, limit);
}

// The plus keeps the planner off the range of keys, which is far larger than one document's entries.
const OF_DOCUMENT = events(
  "database = ? AND collection = ? AND id = ? AND +index_id = ? AND key >= ? AND key < ? AND (ttl IS NULL OR ttl > ?)",
);

/** What one version of a document did to the range. */
export function selectEntryEventsOf(
  sql: Connection,
  { range, now, floor }: EventFilter,
  ref: Ref,
  ts: number,
): EntryEventColumns[] {
  const each = [ref.database, ref.collection, ref.id, range.index, range.from, range.to, now, ts, ts];
  return sql.all(OF_DOCUMENT, ...each, ...each, floor, ...each, floor);
}
