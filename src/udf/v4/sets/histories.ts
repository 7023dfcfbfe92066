import type { Period } from "../../../db/tables/versions";
import type { Value } from "../../../values/value";
import type { Context } from "../context";
import { identityOf } from "../values/equality";
import { compareEvents, Event } from "../values/events";
import { grouped, inDirection, mapped, merged } from "./iterables";
import { type FqlSet, spanOf } from "./set";

/** The events of sets that are made from others. */

/** Each event once, with the sources of all the streams that have it. */
export function mergedEvents(streams: readonly Iterable<Event>[], { descending }: Period): Iterable<Event> {
  return mapped(merged(streams, inDirection(compareEvents, descending)), (equals) =>
    equals[0].from([...new Set(equals.flatMap(({ sources }) => sources))]),
  );
}

/** Whether a set held an element at some time. Before the kept history, it counts as it was at the floor. */
export function held(context: Context, set: FqlSet, terms: readonly Value[], at: number): boolean {
  const [row] = set.rows({ ...context, at }, { ...spanOf(terms), beyondFloor: true }) ?? [];
  return row !== undefined;
}

/** Those events of its operands by which an element entered or left a set. */
export function* changesOfMembership(
  context: Context,
  set: FqlSet,
  operandEvents: Iterable<Event>,
  { descending }: Period,
): Generator<Event> {
  for (const moment of grouped(operandEvents, (a, b) => a.ts === b.ts)) {
    // The first event of an element speaks for it, whichever way the history is read.
    const lastFirst = descending ? moment : moment.reverse();
    const elements = new Map(lastFirst.map((event) => [identityOf(event.terms), event]));
    const changes = [...elements.values()].flatMap(({ ts, ref, values, terms, sources }) => {
      const added = held(context, set, terms, ts);
      return added === held(context, set, terms, ts - 1)
        ? []
        : [Event.ofEntry({ ts, ref, values, added }).from(sources)];
    });
    yield* changes.sort(inDirection(compareEvents, descending));
  }
}
