import { invalidArgument } from "../../../db/errors";
import { fields, type Value } from "../../../values/value";
import { countCodePoints, offsetAfter } from "../../text/code-points";
import { type Meter, spendOn } from "../../text/limits";
import { PatternError, quote, Regex } from "../../text/regex/regex";
import { replaceMatches } from "../../text/regex/replace";
import { indexOf, replaceAll } from "../../text/search";
import { boolean, type Cast, integer, string } from "../casts";
import { within } from "../failure";
import { type Form, named, optional, pure, unary } from "../form";

const MAX_RESULTS = 1024;

const regex: Cast<Regex> = (value) => {
  const pattern = string(value);
  try {
    return Regex.of(pattern);
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    throw invalidArgument(
      error.isUnsupported
        ? `Search pattern uses ${error.message}, which is not supported.`
        : `Search pattern /${pattern}/ is not a valid regular expression.`,
    );
  }
};

function test(name: string, holds: (text: string, search: string) => boolean): Form {
  return named(
    name,
    pure({ text: string, search: string }, ({ text, search }, { gate }) => {
      spendOn(gate.transaction, text);
      return holds(text, search);
    }),
  );
}

/** Fauna searched the whole string when `start` lay outside it, and that includes its very end. */
function startOffset(meter: Meter, text: string, start = 0n): number {
  spendOn(meter, text);
  return start < text.length ? offsetAfter(text, Number(start)) : 0;
}

/** The search sees nothing before `offset`, so `^` matches there. */
function findMatches(meter: Meter, whole: string, pattern: Regex, offset: number, most: number): Value[] {
  const results: Value[] = [];
  const text = whole.slice(offset);
  let [counted, place] = [0, countCodePoints(whole, 0, offset)];
  for (const { start, end } of pattern.matches(meter, text)) {
    if (results.length >= most) break;
    place += countCodePoints(text, counted, start);
    counted = start;
    // Fauna stepped back one UTF-16 unit, so `end` is inclusive unless the last character takes two.
    const last = place + countCodePoints(text, start, end - 1);
    meter.spend(1);
    results.push(fields({ start: BigInt(place), end: BigInt(last), data: text.slice(start, end) }));
  }
  return results;
}

export const STRING_SEARCHES: readonly Form[] = [
  test("startswith", (text, search) => text.startsWith(search)),
  test("endswith", (text, search) => text.endsWith(search)),
  test("containsstr", (text, search) => indexOf(text, search) >= 0),
  pure(
    { findstr: string, find: string, start: optional(integer) },
    ({ findstr: text, find, start }, { gate }) => {
      const offset = indexOf(text, find, startOffset(gate.transaction, text, start));
      return BigInt(offset < 0 ? -1 : countCodePoints(text, 0, offset));
    },
  ),
  pure({ replacestr: string, find: string, replace: string }, ({ replacestr, find, replace }, { gate }) =>
    replaceAll(gate.transaction, replacestr, find, replace),
  ),
  unary("regexescape", string, (text, { gate }) => quote(gate.transaction, text)),
  pure({ containsstrregex: string, pattern: regex }, ({ containsstrregex, pattern }, { gate }) =>
    pattern.test(gate.transaction, containsstrregex),
  ),
  pure(
    { findstrregex: string, pattern: regex, start: optional(integer), num_results: optional(integer) },
    ({ findstrregex: text, pattern, start, num_results: most = MAX_RESULTS }, { gate: { transaction } }) => {
      const offset = startOffset(transaction, text, start);
      return findMatches(transaction, text, pattern, offset, Math.min(Number(most), MAX_RESULTS));
    },
  ),
  pure(
    { replacestrregex: string, pattern: regex, replace: string, first: optional(boolean) },
    ({ replacestrregex: text, pattern, replace, first }, { gate: { transaction } }) =>
      within("replace", () => replaceMatches(transaction, text, pattern, replace, first ? 1 : Infinity)),
  ),
];
