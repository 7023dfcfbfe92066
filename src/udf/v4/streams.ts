import type { FeedSource } from "../../auth/gate/feed-access";
import { Document } from "../../db/document";
import { invalidArgument, QueryError } from "../../db/errors";
import type { FeedEvent } from "../../db/feed/feeds";
import { isNative, NATIVE } from "../../db/native";
import { diff } from "../../values/patch";
import { type Fields, fields, NO_FIELDS, Ref, type Value } from "../../values/value";
import { at, mapAll } from "./failure";
import { CollectionSet, MatchSet } from "./sets/leaves";
import { UnresolvedRef } from "./values/names";
import { typeOf } from "./values/types";

/** What v4 can stream, and what its events hold. */

/** In the order in which an event has them. */
const EVENT_FIELDS = ["action", "document", "diff", "prev", "index"] as const;

export type EventField = (typeof EVENT_FIELDS)[number];

/** Reads the `fields` parameter of a URL. */
export function eventFieldsOf(parameter: string | null): EventField[] {
  const names = (parameter ?? "action,document").split(",").map((name) => name.trim());
  const chosen = mapAll(names, (name) => {
    const field = EVENT_FIELDS.find((each) => each === name);
    if (field) return field;
    throw at(
      new QueryError("invalid url parameter", `Invalid url parameter fields. Invalid field name '${name}'.`),
    );
  });
  return EVENT_FIELDS.filter((field) => chosen.includes(field));
}

export function streamable(value: Value): FeedSource {
  if (value instanceof MatchSet || (value instanceof CollectionSet && !value.isBare))
    return { ref: value.source, terms: value.terms };
  if (value instanceof UnresolvedRef) throw value.error;
  const ref = value instanceof Document ? value.ref : value;
  if (ref instanceof Ref && !isNative(ref.collection)) return { ref };
  throw invalidArgument(`Expected a Document Ref or Version, or a Set Ref, got ${typeOf(value)}.`);
}

export function eventType({ kind, ts }: FeedEvent, txn: number): string {
  return kind === "entry" ? "set" : ts === txn ? "version" : "history_rewrite";
}

/** A field that this kind of event does not have is left out. */
export function describeEvent(event: FeedEvent, source: FeedSource, chosen: readonly EventField[]): Fields {
  const members = membersOf(event, source);
  return fields(Object.fromEntries(chosen.map((field) => [field, members[field]?.()])));
}

function membersOf(event: FeedEvent, source: FeedSource): Partial<Record<EventField, () => Value>> {
  const stamp = fields({ ref: event.ref, ts: BigInt(event.ts) });
  if (event.kind === "entry") {
    const { ref, terms } = source;
    // To Fauna, `Documents` was a match on an index without a name, whose term was the collection.
    const index = ref.collection === NATIVE.indexes ? { ref, terms } : { ref: null, terms: [ref] };
    return {
      action: () => (event.added ? "add" : "remove"),
      document: () => stamp,
      index: () => fields({ ...index, values: event.values }),
    };
  }
  const { document, previous } = event;
  const action = (): string => (!document ? "delete" : previous ? "update" : "create");
  if (event.kind === "version removed") return { action, document: () => stamp };
  return {
    action,
    document: () => document ?? previous ?? stamp,
    diff: () =>
      document ? new Map([...stamp, ...diff(previous?.fields ?? NO_FIELDS, document.fields)]) : stamp,
    prev: () => previous ?? stamp,
  };
}
