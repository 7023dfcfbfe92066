import { wireJson } from "@server/udf/v4/text";
import { type Fields, type Value, valueAt } from "@server/values/value";
import { v4 } from "../api/v4";
import { fql } from "../fql/build";
import { listAt, membersOf, textAt } from "../fql/values";
import { type Doc, docOf, refOf } from "./document";

export interface Version {
  readonly ts: bigint;
  readonly action: string;
  /** Null for a deletion. */
  readonly doc: Doc | null;
  readonly previous: Doc | null;
  /** A moment at which it held. */
  readonly readAt: Value;
}

export interface History {
  /** The newest first. */
  readonly versions: readonly Version[];
  readonly hasOlder: boolean;
}

export interface Difference {
  readonly path: string;
  readonly before: Value | undefined;
  readonly after: Value | undefined;
}

/** Each version is read at its last moment, since the oldest may have begun before the history that is kept. */
export async function readHistory(collection: string, id: string, count: number): Promise<History> {
  const ref = refOf(collection, id);
  const page = await v4(fql`Paginate(Events(${ref}), { before: null, size: ${BigInt(count + 1)} })`);
  const events = listAt(page, "data")
    .map((event) => ({ ts: valueAt(event, "ts") as bigint, action: textAt(event, "action") }))
    .reverse();
  const moments = events.map((_, index) => {
    const later = events[index - 1];
    return later ? later.ts - 1n : fql`Now()`;
  });
  const found = await v4(fql`Map(${moments}, moment => At(moment, If(Exists(${ref}), Get(${ref}), null)))`);
  const docs = listAt(found).map((each) => (each === null ? null : docOf(each)));
  const versions = events.slice(0, count).map((event, index) => ({
    ...event,
    doc: docs[index] ?? null,
    previous: docs[index + 1] ?? null,
    readAt: moments[index] ?? null,
  }));
  return { versions, hasOlder: events.length > count };
}

export function differences(
  before: Fields | undefined,
  after: Fields | undefined,
  prefix = "",
): Difference[] {
  return [...new Set([...(after?.keys() ?? []), ...(before?.keys() ?? [])])].flatMap((key) => {
    const [was, now] = [before?.get(key), after?.get(key)];
    const [old, members] = [membersOf(was), membersOf(now)];
    if (old && members) return differences(old, members, `${prefix}${key}.`);
    return wireJson(was ?? null) === wireJson(now ?? null)
      ? []
      : [{ path: prefix + key, before: was, after: now }];
  });
}
