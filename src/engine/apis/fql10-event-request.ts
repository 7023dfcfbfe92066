import type { Gate } from "../../auth/gate";
import { type Fields, isFields } from "../../values/value";
import type { ApiRequest } from "../messages";
import { Refusal } from "./api";
import { jsonOf } from "./fql10";
import { type Cursor, cursorAfter, EventReader } from "./fql10-events";

/** What the bodies of `/stream/1` and `/feed/1` have in common. */
export interface EventRequest {
  readonly body: Fields;
  readonly token: string;
  readonly reader: EventReader;
  readonly from: Cursor;
}

export function readEventRequest(request: ApiRequest, gate: Gate): EventRequest {
  const body = jsonOf(request);
  const token = isFields(body) ? body.get("token") : undefined;
  if (!isFields(body) || typeof token !== "string")
    throw invalidBody("an object with the string 'token' is expected.");
  const [start, cursor = null] = [integerIn(body, "start_ts"), body.get("cursor")];
  if (cursor !== null && typeof cursor !== "string") throw invalidBody("'cursor' must be a string.");
  if (start !== undefined && cursor !== null)
    throw invalidBody("can not provide both `start_ts` and `cursor`.");
  const reader = new EventReader(gate, token);
  const from = cursor === null ? cursorAfter(start ?? reader.source.start) : reader.unseal(cursor);
  return { body, token, reader, from };
}

export function integerIn(body: Fields, name: string): number | undefined {
  const value = body.get(name) ?? undefined;
  if (value === undefined) return undefined;
  if (typeof value !== "bigint" || !Number.isSafeInteger(Number(value)))
    throw invalidBody(`'${name}' must be an integer of at most 53 bits.`);
  return Number(value);
}

export function invalidBody(reason: string): Refusal {
  return new Refusal(400, `Invalid request body: ${reason}`);
}
