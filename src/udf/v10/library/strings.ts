import { casefold } from "../../../values/casefold";
import { isLong, type Value } from "../../../values/value";
import { countCodePoints, nextOffset, offsetAfter } from "../../text/code-points";
import { mapText, spendOn, TextBuilder } from "../../text/limits";
import { PatternError, Regex } from "../../text/regex/regex";
import { indexOf } from "../../text/search";
import type { Context } from "../context";
import { invalidArgument, outOfBounds } from "../errors";
import { requireArrayLength, requireStringLength } from "../limits";
import { Members } from "../members";
import { any, int, string } from "../parameters";
import { display } from "../values/display";
import { parseDouble } from "../values/parse";
import { isInt } from "../values/runtime";
import { VALUE_MEMBERS } from "./scalars";

/** Queries count a string in code points. An offset, here, counts UTF-16 units. */

type Matches = Iterable<{ readonly start: number; readonly end: number }>;
type Search = (context: Context, text: string, pattern: string) => Matches;

const literally: Search = function* (context, text, needle) {
  spendOn(context, text);
  for (let from = 0, start; from <= text.length && (start = indexOf(text, needle, from)) >= 0;) {
    const end = start + needle.length;
    yield { start, end };
    from = needle === "" ? nextOffset(text, end) : end;
  }
};

const byRegex: Search = (context, text, pattern) => {
  try {
    return Regex.of(pattern).matches(context, text);
  } catch (thrown) {
    if (!(thrown instanceof PatternError)) throw thrown;
    throw context.failure(
      "invalid_regex",
      `Invalid regular expression. ${thrown.message} at index ${thrown.index}`,
    );
  }
};

/** @param mayBeEnd whether the place after the last code point counts */
function offsetOf(context: Context, text: string, index: number, mayBeEnd = false): number {
  spendOn(context, text);
  const offset = offsetAfter(text, index);
  if (index >= 0 && (offset < text.length || (mayBeEnd && index === countCodePoints(text)))) return offset;
  throw outOfBounds(context, index, countCodePoints(text));
}

function characterAt(context: Context, text: string, index: number): string {
  const offset = offsetOf(context, text, index);
  return text.slice(offset, nextOffset(text, offset));
}

function concat(context: Context, text: string, other: string): string {
  requireStringLength(context, text.length + other.length, other.length);
  return text + other;
}

function indexAt(context: Context, text: string, offset: number | undefined): Value {
  return offset === undefined || offset < 0
    ? context.nullBecause("no element found")
    : BigInt(countCodePoints(text, 0, offset));
}

/** The search sees only what follows `start`, so `^` matches there. */
function first(search: Search) {
  return (context: Context, text: string, pattern: string, start?: number): Value => {
    const from = start === undefined ? 0 : offsetOf(context, text, start);
    const [match] = search(context, text.slice(from), pattern);
    return indexAt(context, text, match && from + match.start);
  };
}

/** Searches the mirrored text, since JavaScript's own search backward can take quadratic time. */
function last(context: Context, text: string, needle: string, end?: number): Value {
  const searched = text.slice(
    0,
    end === undefined ? undefined : offsetOf(context, text, end) + needle.length,
  );
  const mirror = (units: string): string =>
    Buffer.from(units, "utf16le").reverse().swap16().toString("utf16le");
  spendOn(context, searched + needle);
  const found = indexOf(mirror(searched), mirror(needle));
  return indexAt(context, text, found < 0 ? undefined : searched.length - found - needle.length);
}

/** The replacement is taken literally. */
function replacer(search: Search, usualCount: number) {
  return (
    context: Context,
    text: string,
    pattern: string,
    replacement: string,
    count = usualCount,
  ): string => {
    const matches = search(context, text, pattern);
    if (count < 1) throw invalidArgument(context, "count", "must be greater than or equal to 1");
    const result = new TextBuilder(context);
    let [copied, length] = [0, 0];
    const add = (piece: string): void => {
      requireStringLength(context, (length += piece.length), 0);
      result.add(piece);
    };
    for (const { start, end } of matches) {
      add(text.slice(copied, start) + replacement);
      copied = end;
      if (--count === 0) break;
    }
    add(text.slice(copied));
    return result.toString();
  };
}

function listed(context: Context, items: Iterable<Value>): Value[] {
  const result: Value[] = [];
  for (const item of items) requireArrayLength(context, result.push(item), 1);
  return result;
}

/** An empty separator parts neighbours, and adds nothing at either end. */
function* pieces(text: string, separators: Matches): Generator<string> {
  let copied = 0;
  for (const { start, end } of separators) {
    if (start === end && (start === copied || start === text.length)) continue;
    yield text.slice(copied, start);
    copied = end;
  }
  yield text.slice(copied);
}

function* matchesOf(context: Context, text: string, pattern: string, withIndex: boolean): Generator<Value> {
  let [offset, index] = [0, 0];
  for (const { start, end } of byRegex(context, text, pattern)) {
    index += countCodePoints(text, offset, start);
    offset = start;
    yield withIndex ? [BigInt(index), text.slice(start, end)] : text.slice(start, end);
  }
}

/** No long has more digits, even in base 2. */
const MAX_DIGITS = 64;

function parseInteger(context: Context, text: string, radix: number): bigint | undefined {
  if (radix < 2 || radix > 36)
    throw invalidArgument(context, "format", "invalid radix, expected a number from 2-36");
  if (!/^[-+]?[\da-zA-Z]+$/.test(text)) return undefined;
  const digits = text.replace(/^[-+]?0*/, "");
  if (digits.length > MAX_DIGITS) return undefined;
  let value = 0n;
  for (const character of digits) {
    const digit = parseInt(character, radix);
    if (Number.isNaN(digit)) return undefined;
    value = value * BigInt(radix) + BigInt(digit);
  }
  if (text.startsWith("-")) value = -value;
  return isLong(value) ? value : undefined;
}

function integerParser(fits: (value: bigint) => boolean) {
  return (context: Context, text: string, radix = 10): Value => {
    const value = parseInteger(context, text, radix);
    return value !== undefined && fits(value) ? value : context.nullBecause("invalid number");
  };
}

function normalize(context: Context, text: string, format = "NFKCCaseFold"): string {
  if (format === "NFKCCaseFold") return mapText(context, text, casefold);
  if (/^NFK?[CD]$/.test(format)) return mapText(context, text, (each) => each.normalize(format));
  throw invalidArgument(
    context,
    "format",
    "expected a casefold format (one of NFKCCaseFold, NFC, NFD, NFKC, or NFKD)",
  );
}

function slice(context: Context, text: string, start: number, end = Infinity): string {
  spendOn(context, text);
  return text.slice(offsetAfter(text, start), offsetAfter(text, end));
}

const [PATTERN, REGEX, REPLACEMENT] = [string("pattern"), string("regex"), string("replacement")];

export const STRING_MEMBERS = new Members<string>(VALUE_MEMBERS)
  .field("length", (context, text) => {
    spendOn(context, text);
    return BigInt(countCodePoints(text));
  })
  .method("+", [any("other")], (context, text, other) => concat(context, text, display(context, other)))
  .method("concat", [string("other")], concat)
  .method("[]", [int("index")], characterAt)
  .method("at", [int("index")], characterAt)
  .method("slice", [int("start")], slice)
  .method("slice", [int("start"), int("end")], slice)
  .method("insert", [int("index"), string("other")], (context, text, index, other) => {
    const offset = offsetOf(context, text, index, true);
    requireStringLength(context, text.length + other.length);
    return text.slice(0, offset) + other + text.slice(offset);
  })
  .method("splitAt", [int("index")], (context, text, index) => {
    const offset = offsetOf(context, text, index, true);
    return [text.slice(0, offset), text.slice(offset)];
  })
  .method("startsWith", [string("prefix")], (_context, text, prefix) => text.startsWith(prefix))
  .method("endsWith", [string("suffix")], (_context, text, suffix) => text.endsWith(suffix))
  .method(
    "includes",
    [PATTERN],
    (context, text, pattern) => first(literally)(context, text, pattern) !== null,
  )
  .method("includesRegex", [REGEX], (context, text, regex) => first(byRegex)(context, text, regex) !== null)
  .method("indexOf", [PATTERN], first(literally))
  .method("indexOf", [PATTERN, int("start")], first(literally))
  .method("indexOfRegex", [REGEX], first(byRegex))
  .method("indexOfRegex", [REGEX, int("start")], first(byRegex))
  .method("lastIndexOf", [PATTERN], last)
  .method("lastIndexOf", [PATTERN, int("end")], last)
  .method("matches", [REGEX], (context, text, regex) =>
    listed(context, matchesOf(context, text, regex, false)),
  )
  .method("matchIndexes", [REGEX], (context, text, regex) =>
    listed(context, matchesOf(context, text, regex, true)),
  )
  .method("replace", [PATTERN, REPLACEMENT], replacer(literally, 1))
  .method("replace", [PATTERN, REPLACEMENT, int("amount")], replacer(literally, 1))
  .method("replaceRegex", [REGEX, REPLACEMENT], replacer(byRegex, 1))
  .method("replaceRegex", [REGEX, REPLACEMENT, int("amount")], replacer(byRegex, 1))
  .method("replaceAll", [PATTERN, REPLACEMENT], replacer(literally, Infinity))
  .method("replaceAllRegex", [PATTERN, REPLACEMENT], replacer(byRegex, Infinity))
  .method("split", [string("separator")], (context, text, separator) =>
    listed(context, pieces(text, literally(context, text, separator))),
  )
  .method("splitRegex", [REGEX], (context, text, regex) =>
    listed(context, pieces(text, byRegex(context, text, regex))),
  )
  .method("toLowerCase", [], (context, text) => mapText(context, text, (each) => each.toLowerCase()))
  .method("toUpperCase", [], (context, text) => mapText(context, text, (each) => each.toUpperCase()))
  .method("casefold", [], normalize)
  .method("casefold", [string("format")], normalize)
  .method("parseInt", [], integerParser(isInt))
  .method("parseInt", [int("radix")], integerParser(isInt))
  .method("parseLong", [], integerParser(isLong))
  .method("parseLong", [int("radix")], integerParser(isLong))
  .method("parseDouble", [], (context, text) => parseDouble(text) ?? context.nullBecause("invalid number"))
  .method(
    "parseNumber",
    [],
    (context, text) =>
      parseInteger(context, text, 10) ?? parseDouble(text) ?? context.nullBecause("invalid number"),
  );
