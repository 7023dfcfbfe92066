import { formatDouble } from "../../../values/json";
import { formatDate, formatTime } from "../../../values/time";
import { Bytes, CalendarDate, isArray, isFields, Time, Uuid, type Value } from "../../../values/value";
import type { Context } from "../context";
import { Doc } from "../documents/doc";
import { requireStringLength } from "../limits";
import { quote } from "../syntax/strings";
import { Id, Runtime } from "./runtime";

/** Values as text. */

/** The type and the text of a value that is written as a call, such as `Date("2024-01-01")`. */
export function scalarText(value: Value): [type: string, text: string] | undefined {
  if (value instanceof Time) return ["Time", formatTime(value)];
  if (value instanceof CalendarDate) return ["Date", formatDate(value)];
  if (value instanceof Bytes) return ["Bytes", value.bytes.toString("base64")];
  return value instanceof Uuid ? ["UUID", value.text] : undefined;
}

export function showKey(key: string): string {
  return /^\p{L}[\p{L}\p{Nd}_]*$/u.test(key) ? key : quote(key);
}

/** As `toString` and interpolation give it. */
export function display(context: Context, value: Value): string {
  if (typeof value === "string") return value;
  if (typeof value === "number" && Number.isInteger(value))
    return Object.is(value, -0) ? "-0" : String(BigInt(value));
  if (value instanceof Id) return String(value.value);
  if (value instanceof Runtime && value.typeName === "SetCursor") return value.describe(context).slice(1, -1);
  return scalarText(value)?.[1] ?? debug(context, value);
}

/** As `dbg` gives it. A document inside another is only named. */
export function debug(context: Context, root: Value): string {
  let length = 0;
  const counted = (text: string): string => {
    requireStringLength(context, (length += text.length + 2), text.length);
    return text;
  };
  const show = (value: Value, isInDocument: boolean): string => {
    context.spend(1);
    if (isArray(value)) return `${counted("[")}${value.map((item) => show(item, isInDocument)).join(", ")}]`;
    if (isFields(value)) {
      const members = [...value].map(
        ([key, member]) => `${counted(showKey(key))}: ${show(member, isInDocument)}`,
      );
      return members.length === 0 ? counted("{}") : `{ ${members.join(", ")} }`;
    }
    if (!(value instanceof Doc) || isInDocument) return counted(showLeaf(context, value));
    const fields = value.fields(context);
    return typeof fields === "string" ? counted("null") : show(fields, true);
  };
  return show(root, false);
}

function showLeaf(context: Context, value: Value): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "number") return formatDouble(value);
  if (value === null || typeof value !== "object") return String(value);
  if (value instanceof Runtime) return value.describe(context);
  const scalar = scalarText(value);
  return scalar ? `${scalar[0]}("${scalar[1]}")` : V4_FUNCTION;
}

export const V4_FUNCTION = "[function <lambda>]";
