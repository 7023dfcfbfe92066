import { sameValue } from "../../values/order";
import { decodeValue, encodeValue } from "../../values/stored";
import { type Fields, Ref } from "../../values/value";
import type { Database } from "../database";
import { Document } from "../document";
import { type Change, changeOf } from "../history";
import { selectOriginal, selectRewrite, upsertRewrite } from "../tables/rewrites";
import { selectNextVersionTime, selectVersionsAt } from "../tables/versions";
import { type Place, PRESENT_STEP } from "./place";

/**
 * What one transaction did to one version, as it was then. An ordinary write is its own record, in `versions`. A
 * rewrite of history is logged, both to be told and so that a reader who is behind still sees what it replaced.
 */
export interface Revision {
  readonly before: Change | undefined;
  readonly after: Change | undefined;
}

/** The log costs several copies of each version, so a database does without it until it has its first reader. */
export function startLoggingRewrites(database: Database): void {
  if (database.row.logsRewrites) return;
  database.markChanged();
  database.row.logsRewrites = true;
}

/** Runs `rewrite`, which adds, replaces or removes the version at `ts`, and so changes what the next one follows. */
export function logRewrite(database: Database, ref: Ref, ts: number, rewrite: () => void): void {
  if (!database.row.logsRewrites) {
    rewrite();
    return;
  }
  const { sql, now, usage } = database.transaction;
  const read = (time: number): string | null => {
    const [version] = selectVersionsAt(sql, [ref], time);
    return version?.ts === time ? encodeChange(changeOf(database, version)) : null;
  };
  const times = [ts, selectNextVersionTime(sql, ref, ts) ?? now].filter((time) => time < now);
  const rows = times.map((time) => ({ ts: time, txn: now, before: read(time) }));
  // Each rewrite counts as a write, so no two share a step.
  const firstStep = 2 * usage.writes;
  rewrite();
  // Fauna told of the versions that were there before it told of the new one.
  if (rows[0]?.before === null) rows.reverse();
  rows.forEach((row, position) => {
    const after = read(row.ts);
    if (row.ts === ts || after !== row.before)
      upsertRewrite(sql, ref, { ...row, step: firstStep + position, after });
  });
}

export function revisionAt(database: Database, { txn, collection, id, step }: Place): Revision {
  const { transaction } = database;
  const { sql } = transaction;
  const ref = new Ref(database.id, collection, id);
  transaction.spend(3);
  if (step !== PRESENT_STEP) {
    const { ts = txn, before = null, after = null } = selectRewrite(sql, ref, txn, step) ?? {};
    return { before: decodeChange(ref, ts, before), after: decodeChange(ref, ts, after) };
  }
  const original = selectOriginal(sql, ref, txn);
  if (original !== undefined) return { before: undefined, after: decodeChange(ref, txn, original) };
  const [version] = selectVersionsAt(sql, [ref], txn);
  const previous = selectVersionsAt(sql, [ref], txn - 1)[0]?.document ?? null;
  return {
    before: undefined,
    after: version && { ...version, previous: previous?.isExpired(txn) ? null : previous },
  };
}

/** Whether the version that a transaction wrote at its own time has since been removed or replaced. */
export function isUndone({ transaction: { sql } }: Database, ref: Ref, txn: number): boolean {
  const original = decodeChange(ref, txn, selectOriginal(sql, ref, txn) ?? null);
  if (!original) return false;
  const [version] = selectVersionsAt(sql, [ref], txn);
  return !sameValue(original.document?.fields ?? null, version?.document?.fields ?? null);
}

type StoredChange = [fields: Fields | null, previousTs: bigint | null, previousFields: Fields | null];

function encodeChange({ document, previous }: Change): string {
  const stored: StoredChange = [
    document && document.fields,
    previous && BigInt(previous.ts),
    previous && previous.fields,
  ];
  return encodeValue(stored);
}

function decodeChange(ref: Ref, ts: number, text: string | null): Change | undefined {
  if (text === null) return undefined;
  const [fields, previousTs, previousFields] = decodeValue(text, ref.database) as StoredChange;
  return {
    ref,
    ts,
    document: fields && Document.of(ref, ts, fields),
    previous: previousFields && Document.of(ref, Number(previousTs), previousFields),
  };
}
