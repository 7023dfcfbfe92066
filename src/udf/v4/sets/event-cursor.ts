import { invalidArgument } from "../../../db/errors";
import { oneOrMore } from "../../../db/indexes/definition";
import { END_OF_TIME } from "../../../db/tables/versions";
import { startOfDay } from "../../../values/time";
import { CalendarDate, type Fields, fields, isFields, Time, type Value } from "../../../values/value";
import type { ApiVersion } from "../api-version";
import * as cast from "../casts";
import { within } from "../failure";
import { Action, compareEvents, Event, isActionName } from "../values/events";
import { UnresolvedRef } from "../values/names";
import { typeOf, wrongType } from "../values/types";

/** A place in a history: just before one event, or before all those of one time. */
export interface EventCursor {
  readonly ts: number;
  readonly precedes: (event: Event) => boolean;
  /** How the page shows it. */
  readonly echo: Value;
}

/** Each set of keys that a cursor may have, sorted. */
const FORMS = [
  "ts",
  "action ts",
  "action document ts",
  "action data document ts",
  "action instance ts",
  "action data instance ts",
  "action resource ts",
  "action resource ts values",
];

export function eventCursor(given: Value, version: ApiVersion): EventCursor {
  if (given instanceof UnresolvedRef) throw given.error;
  if (given instanceof Event) return ofObject(given.describe(version, true), version);
  if (isFields(given)) return ofObject(given, version);
  const time = given instanceof CalendarDate ? startOfDay(given) : given;
  if (time !== null && typeof time !== "bigint" && !(time instanceof Time)) {
    throw wrongType(given, "Object", "Integer", "Time", "Date");
  }
  return ofObject(fields({ ts: BigInt(time === null ? END_OF_TIME : cast.timestamp(time)) }), version);
}

function ofObject(given: Fields, version: ApiVersion): EventCursor {
  const keys = [...given.keys()];
  if (!FORMS.includes(keys.toSorted().join(" ")))
    throw invalidArgument(`Cannot create event cursor with keys ${keys.join(", ")}`);
  const micros = within("ts", () => cast.integer(given.get("ts") ?? null));
  const ts = cast.timestamp(micros);
  const action = within("action", () =>
    actionOf(given.has("action") ? (given.get("action") ?? null) : "add"),
  );
  const refKey = ["document", "instance", "resource"].find((key) => given.has(key));
  if (!refKey) {
    const echo = fields({ ts: micros, action: version === "2.0" ? action.firstName : action });
    return { ts, echo, precedes: (event) => event.ts >= ts };
  }
  const ref = within(refKey, () => cast.ref(given.get(refKey) ?? null));
  const values = oneOrMore(given.get("data") ?? given.get("values"));
  // The first API gave the events of sets the actions of documents.
  const inSet = version === "2.0" ? new Action(action.isRemoval ? "remove" : "add") : action;
  const precedes = (event: Event): boolean =>
    compareEvents(
      event,
      event.changes ? { ts, action, ref, values: [] } : { ts, action: inSet, ref, values },
    ) >= 0;
  return { ts, echo: given, precedes };
}

function actionOf(value: Value): Action {
  if (value instanceof Action) return value;
  if (isActionName(value)) return new Action(value);
  throw invalidArgument(`String 'create', 'update', or 'delete' expected, ${typeOf(value)} provided.`);
}
