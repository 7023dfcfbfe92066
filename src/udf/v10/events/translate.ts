import type { Gate } from "../../../auth/gate";
import type { Document } from "../../../db/document";
import type { Change } from "../../../db/history";
import { isArray, isFields, type Value } from "../../../values/value";
import type { FieldPath } from "../collections/paths";
import { Context, READ } from "../context";
import { Doc } from "../documents/doc";
import type { Failure } from "../failure";
import { LIBRARY } from "../language";
import { failureOf } from "../query";
import { equal } from "../values/compare";
import { expand } from "../wire/expand";
import type { EventSource } from "./event-source";

/** From a change to a document to the event that a source makes of it. */

export type Event =
  { readonly type: "add" | "update" | "remove"; readonly data: Value } | { readonly failure: Failure };

const IN_STREAMS = { effect: READ, place: "stream subscriptions" } as const;

/** For opening a token. Its code runs behind the gate of each event's moment. */
export function openingContext(gate: Gate): Context {
  return Context.of(LIBRARY, gate, IN_STREAMS);
}

/** A version of a document, and the database as it was at that moment. */
interface Side {
  readonly context: Context;
  readonly doc: Doc;
  readonly stored: Document;
}

/** Undefined if the source has nothing to tell of this change. */
export function eventOf(
  gate: Gate,
  source: EventSource,
  { ts, previous, document }: Change,
): Event | undefined {
  const [before, after] = [sideOf(gate, previous, ts - 1), sideOf(gate, document, ts)];
  try {
    if (!touchesWatched(source.watched, before, after)) return undefined;
    const fresh = after && transformed(source, after);
    const isFiltered = source.transformations.some(([kind]) => kind === "where");
    if (after && fresh !== undefined) {
      const wasMember = before && (!isFiltered || transformed(source, before) !== undefined);
      return { type: wasMember ? "update" : "add", data: expand(after.context, fresh) };
    }
    const old = before && transformed(source, before);
    return before && old !== undefined ? { type: "remove", data: expand(before.context, old) } : undefined;
  } catch (thrown) {
    return { failure: failureOf(Context.of(LIBRARY, gate), thrown) };
  }
}

function sideOf(gate: Gate, stored: Document | null, micros: number): Side | undefined {
  if (!stored) return undefined;
  const time = { micros, isChosen: false };
  const context = Context.of(LIBRARY, gate.asOf(micros), IN_STREAMS).at(time);
  return { context, doc: new Doc(stored.ref, time, { pinned: stored }), stored };
}

/** Undefined if a `where` drops it. */
function transformed({ transformations }: EventSource, { context, doc }: Side): Value | undefined {
  let value: Value = doc;
  for (const [kind, callback] of transformations) {
    if (kind === "map") value = callback.apply(context, [value]);
    else if (!callback.test(context, value)) return undefined;
  }
  return value;
}

/** A document that comes or goes counts if it has one of the fields. */
function touchesWatched(
  watched: readonly FieldPath[],
  before: Side | undefined,
  after: Side | undefined,
): boolean {
  const context = (after ?? before)?.context;
  if (watched.length === 0 || !context) return true;
  return watched.some((path) => !equal(context, valueIn(before, path), valueIn(after, path)));
}

/** A path does not lead into other documents. */
function valueIn(side: Side | undefined, [name, ...steps]: FieldPath): Value {
  if (!side) return null;
  const { context, doc, stored } = side;
  let value =
    doc.address(context).get(name) ?? doc.collection(context)?.model.field(context, doc, stored, name);
  for (const step of steps) {
    if (typeof step === "string") value = isFields(value) ? value.get(step) : undefined;
    else value = isArray(value) ? value[Number(step)] : undefined;
  }
  return value ?? null;
}
