import { invalidArgument } from "../../../db/errors";
import { type Meter, TextBuilder } from "../limits";
import type { Regex } from "./regex";

/**
 * Replaces the first `most` matches. In the replacement, `$1` and `${name}` stand for groups, and a backslash
 * takes the next character as it is. As in Java, a fault in it shows only once something matches.
 */
export function replaceMatches(
  meter: Meter,
  text: string,
  regex: Regex,
  replacement: string,
  most: number,
): string {
  const result = new TextBuilder(meter);
  let parts: readonly Part[] | undefined;
  let copied = 0;
  for (const match of regex.matches(meter, text)) {
    result.add(text.slice(copied, match.start));
    parts ??= partsOf(meter, regex, replacement);
    for (const part of parts) result.add(typeof part === "string" ? part : (match.group(part) ?? ""));
    copied = match.end;
    if (--most === 0) break;
  }
  result.add(text.slice(copied));
  return result.toString();
}

/** Plain text, or the number of a group. */
type Part = string | number;

const SPECIAL = /\\(.?)|\$(?:(\d+)|\{([a-z\d]+)\})?/gis;

function partsOf(meter: Meter, regex: Regex, replacement: string): Part[] {
  const parts: Part[] = [];
  let copied = 0;
  for (const { 0: whole, 1: escaped, 2: digits, 3: name, index } of replacement.matchAll(SPECIAL)) {
    meter.spend(1);
    if (index > copied) parts.push(replacement.slice(copied, index));
    copied = index + whole.length;
    if (escaped !== undefined) {
      parts.push(escaped || refuse("ends in a backslash, which escapes nothing"));
    } else if (name !== undefined) {
      parts.push(
        regex.groupNames.get(name) ?? refuse(`refers to a group named '${name}', which the pattern lacks`),
      );
    } else if (digits !== undefined) {
      // Further digits belong to the number for as long as it names a group.
      let [group, used] = [Number(digits[0]), 1];
      while (used < digits.length && group * 10 + Number(digits[used]) <= regex.groupCount)
        group = group * 10 + Number(digits[used++]);
      parts.push(
        group <= regex.groupCount ? group : refuse(`refers to group ${group}, which the pattern lacks`),
      );
      copied -= digits.length - used;
    } else {
      refuse("has a $ without a group's number or {name}. Write \\$ for a dollar sign");
    }
  }
  if (copied < replacement.length) parts.push(replacement.slice(copied));
  return parts;
}

function refuse(fault: string): never {
  throw invalidArgument(`The replacement ${fault}.`);
}
