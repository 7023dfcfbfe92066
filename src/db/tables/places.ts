import { MIN_LONG, type Ref } from "../../values/value";
import type { Connection, Parameter } from "../connection";
import { type Place, PRESENT_STEP } from "../feed/place";
import { OF_DOCUMENT } from "./documents";

/**
 * Where changes lie. They come from three sources: versions, the versions that a rewrite has since removed, and
 * rewrites. A version that was inserted into the past has a place at its `ts` too, where nothing happened.
 */

type Columns = [txn: bigint, id: bigint, step: bigint];

const LIMIT = "LIMIT CAST(? AS BIGINT)";
const OF_COLLECTION = "database = ? AND collection = ?";

/** Each source is cut short by itself, or PostgreSQL would read all of it to make the union. */
function firstOf(...sources: string[]): string {
  const parts = sources.map((source, position) => `SELECT * FROM (${source} ${LIMIT}) AS source${position}`);
  return `${parts.join(" UNION ")} ORDER BY 1, 2, 3 ${LIMIT}`;
}

const IN_COLLECTION = firstOf(
  `SELECT ts, id, ${PRESENT_STEP} FROM versions WHERE ${OF_COLLECTION} AND (ts, id) >= (?, ?) ORDER BY ts, id`,
  `SELECT DISTINCT ts, id, ${PRESENT_STEP} FROM rewrites WHERE ${OF_COLLECTION} AND (ts, id) >= (?, ?) ORDER BY ts, id`,
  `SELECT txn, id, step FROM rewrites WHERE ${OF_COLLECTION} AND (txn, id, step) >= (?, ?, ?) ORDER BY txn, id, step`,
);

const IN_DOCUMENT = firstOf(
  `SELECT ts, id, ${PRESENT_STEP} FROM versions WHERE ${OF_DOCUMENT} AND ts >= ? ORDER BY ts`,
  `SELECT DISTINCT ts, id, ${PRESENT_STEP} FROM rewrites WHERE ${OF_DOCUMENT} AND ts >= ? ORDER BY ts`,
  `SELECT txn, id, step FROM rewrites WHERE ${OF_DOCUMENT} AND (txn, step) >= (?, ?) ORDER BY txn, step`,
);

/** The first `limit` places of each collection that lie at `from` or later. */
export function selectPlacesIn(
  sql: Connection,
  database: number,
  collections: readonly number[],
  from: Place,
  limit: number,
): Place[] {
  const parameters = collections.map((collection) => {
    const { txn, id, step } = startIn(collection, from);
    const start = [database, collection, txn, id];
    return parametersOf(start, step, limit);
  });
  const results = sql.allEach<Columns>(IN_COLLECTION, parameters);
  return collections.flatMap((collection, position) => toPlaces(collection, results[position] ?? []));
}

/** `from` is a place of this document, or the start of a transaction. */
export function selectPlacesOf(sql: Connection, ref: Ref, from: Place, limit: number): Place[] {
  const start = [ref.database, ref.collection, ref.id, from.txn];
  return toPlaces(ref.collection, sql.all(IN_DOCUMENT, ...parametersOf(start, from.step, limit)));
}

function parametersOf(start: readonly Parameter[], step: number, limit: number): Parameter[] {
  return [...start, limit, ...start, limit, ...start, step, limit, limit];
}

function startIn(collection: number, from: Place): Place {
  if (collection === from.collection) return from;
  return { txn: collection < from.collection ? from.txn + 1 : from.txn, collection, id: MIN_LONG, step: 0 };
}

function toPlaces(collection: number, rows: readonly Columns[]): Place[] {
  return rows.map(([txn, id, step]) => ({ txn: Number(txn), collection, id, step: Number(step) }));
}
