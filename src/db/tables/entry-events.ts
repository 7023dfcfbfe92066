import type { Ref } from "../../values/value";
import type { Connection, Parameter } from "../connection";
import { OF_DOCUMENT } from "./documents";
import { IN_RANGE, type KeyRange, OWNER_NOT_EXPIRED } from "./entries";
import type { Period } from "./versions";

/** The beginning or the end of an entry. */
export type EntryEventColumns = [
  ts: bigint,
  added: bigint,
  collection: bigint,
  id: bigint,
  tuple: string | null,
];

/** The events of the entries that `condition` selects. `parametersOf` gives its parameters. */
function events(condition: string): string {
  return `SELECT since AS ts, 1, collection, id, tuple FROM entries WHERE ${condition} AND since BETWEEN ? AND ?
     UNION ALL
     SELECT since, 1, collection, id, tuple FROM past_entries
     WHERE ${condition} AND since BETWEEN ? AND ? AND until > ? AND ${OWNER_NOT_EXPIRED}
     UNION ALL
     SELECT until, 0, collection, id, tuple FROM past_entries
     WHERE ${condition} AND until BETWEEN ? AND ? AND ${OWNER_NOT_EXPIRED}`;
}

function parametersOf(condition: readonly Parameter[], { from, to }: Period, now: number): Parameter[] {
  const each = [...condition, from, to];
  return [...each, ...each, from, now, ...each, now];
}

/** The first `limit` events of a period. It reads every entry in the range, since none is stored by time. */
export function selectEntryEvents(
  sql: Connection,
  range: KeyRange,
  period: Period,
  now: number,
  limit: number,
): EntryEventColumns[] {
  return sql.all(
    `${events(IN_RANGE)} ORDER BY ts ${period.descending ? "DESC" : "ASC"} LIMIT CAST(? AS BIGINT)`,
    ...parametersOf([range.database, range.index, range.from, range.to, now], period, now),
    limit,
  );
}

const EVENTS_OF_DOCUMENT = events(`${OF_DOCUMENT} AND index_id = ? AND (ttl IS NULL OR ttl > ?)`);

/** What some documents did to an index during a period. */
export function selectEntryEventsOf(
  sql: Connection,
  index: number,
  refs: readonly Ref[],
  period: Period,
  now: number,
): EntryEventColumns[] {
  const parameters = refs.map((ref) =>
    parametersOf([ref.database, ref.collection, ref.id, index, now], period, now),
  );
  return sql.allEach<EntryEventColumns>(EVENTS_OF_DOCUMENT, parameters).flat();
}

/** Whether an index holds more than `count` entries, past and present. */
export function hasMoreEntries(sql: Connection, database: number, index: number, count: number): boolean {
  const rows = sql.all(
    `SELECT 1 FROM entries WHERE database = ? AND index_id = ?
     UNION ALL
     SELECT 1 FROM past_entries WHERE database = ? AND index_id = ?
     LIMIT 1 OFFSET CAST(? AS BIGINT)`,
    ...[database, index, database, index, count],
  );
  return rows.length > 0;
}
