import { isFields, type Value } from "../../../values/value";
import { ownLength } from "../values/runtime";

/** Past this, indenting would take more room than the value itself. */
export const MAX_INDENT = 64;

/** Such as a tagged number or time. */
const SCALAR_LENGTH = 24;
const ESCAPE_LENGTH = 6;

const ESCAPED = /["\\\p{Cc}\p{Cs}]/u;

/** About how many characters a value takes in the longest format, apart from its members. */
export function printedLength(value: Value, depth: number): number {
  const indent = Math.min(2 * depth, MAX_INDENT);
  if (typeof value === "string") return indent + value.length + escapesLength(value, indent);
  if (!isFields(value)) return indent + SCALAR_LENGTH + ownLength(value);
  let length = indent;
  for (const key of value.keys()) length += key.length + escapesLength(key, 0);
  return length;
}

/** Each line of a text is indented too. */
function escapesLength(text: string, indent: number): number {
  let length = 0;
  for (let at = text.search(ESCAPED); at >= 0 && at < text.length; at++) {
    const code = text.codePointAt(at) ?? 0;
    if (code > 0xffff) at++;
    else if (code === 0x0a || code === 0x0d) length += 1 + indent;
    else if (code === 0x22 || code === 0x5c) length += 2;
    else if (code < 0x20 || (code >= 0x7f && code <= 0x9f) || (code >= 0xd800 && code <= 0xdfff))
      length += ESCAPE_LENGTH;
  }
  return length;
}
