import { invalidArgument, QueryError } from "../../../db/errors";
import { casefold, normalize } from "../../../values/casefold";
import { isArray, isFields, Lambda, Transient, type Value } from "../../../values/value";
import { countCodePoints, nextOffset, offsetAfter } from "../../text/code-points";
import {
  mapText,
  MAX_STRING_LENGTH,
  type Meter,
  requireStringLength,
  spendOn,
  TextBuilder,
} from "../../text/limits";
import { titleCase } from "../../text/title-case";
import { stripEnd, stripStart } from "../../text/white-space";
import { type Cast, integer, string, zeroOrMore } from "../casts";
import { at, mapAll } from "../failure";
import { type Form, optional, pure, unary } from "../form";
import { Action } from "../values/events";
import { UnresolvedRef } from "../values/names";
import { wrongType } from "../values/types";
import { FORMAT } from "./strings-format";
import { STRING_SEARCHES } from "./strings-search";

/** `Repeat` and `Space` stop here without a word. */
const MAX_REPEATS = 1024;

const scalar: Cast<Value> = (value) => {
  if (value instanceof Action) return value.name;
  const isComposite = value instanceof Transient && !(value instanceof UnresolvedRef);
  if (isComposite || isArray(value) || isFields(value) || value instanceof Lambda)
    throw wrongType(value, "Scalar");
  return value;
};

const normalizer: Cast<(text: string) => string> = (value) => {
  if (value === "NFKCCaseFold") return casefold;
  if (value === "NFC" || value === "NFD" || value === "NFKC" || value === "NFKD")
    return (text) => normalize(text, value);
  throw wrongType(value, "String 'NFKCCaseFold'", "'NFC'", "'NFD'", "'NFKC'", "'NFKD'");
};

/** A function that makes one pass over one string. */
function ofText(name: string, run: (text: string, meter: Meter) => Value): Form {
  return unary(name, string, (text, { gate }) => {
    spendOn(gate.transaction, text);
    return run(text, gate.transaction);
  });
}

function repeated(meter: Meter, text: string, times: bigint): string {
  const count = Math.max(0, Math.min(Number(times), MAX_REPEATS));
  requireStringLength(text.length * count);
  const result = text.repeat(count);
  spendOn(meter, result);
  return result;
}

function substring(text: string, start: number, length: number): string {
  const size = countCodePoints(text);
  const first = start < 0 ? size + start : start;
  if (first < 0 || first > size)
    throw invalidArgument("start must be less than or equal to the string length");
  if (length < 0) throw invalidArgument("length must be positive");
  const offset = offsetAfter(text, first);
  return text.slice(offset, offsetAfter(text, length, offset));
}

/** The strings that one call makes share the limit of a single string. */
function requireTotalLength(length: number): void {
  if (length <= MAX_STRING_LENGTH) return;
  throw new QueryError(
    "request too large",
    `The strings of one result may hold at most ${MAX_STRING_LENGTH} characters in all.`,
  );
}

/** The sizes may differ by one at most. The complaints depend on which of them were given. */
function gramSizes(givenMin: bigint | undefined, givenMax: bigint | undefined): number[] {
  const [min, max] = [givenMin ?? 1n, givenMax ?? 2n];
  const complaints = [
    givenMin !== undefined && (min <= 0n || min > max) && "min ngram size must be > 0 and <= max",
    givenMin !== undefined && max <= 0n && "max ngram size must be > 0",
    givenMin === undefined && max <= min && "max ngram size must be > 0 and >= min",
    max - min > 1n &&
      (givenMax === undefined ? "min ngram size must be >= max - 1" : "max ngram size must be <= min + 1"),
  ];
  mapAll(complaints, (complaint) => {
    if (complaint) throw at(invalidArgument(complaint));
  });
  return min === max ? [Number(min)] : [Number(min), Number(max)];
}

/** By place, then by size. A term that is no string stands for itself. */
function ngrams(meter: Meter, terms: readonly Value[], sizes: readonly number[]): Value[] {
  let total = 0;
  for (const term of terms) {
    if (typeof term !== "string") continue;
    spendOn(meter, term);
    const length = countCodePoints(term);
    for (const size of sizes) requireTotalLength((total += Math.max(0, length - size + 1) * size));
  }
  const grams: Value[] = [];
  for (const term of terms) {
    meter.spend(1);
    if (typeof term !== "string") {
      grams.push(term);
      continue;
    }
    const length = countCodePoints(term);
    for (let place = 0, start = 0; place < length; place++, start = nextOffset(term, start)) {
      if (place % 16 === 15) meter.spend(1);
      for (const size of sizes)
        if (place + size <= length) grams.push(term.slice(start, offsetAfter(term, size, start)));
    }
  }
  return grams;
}

export const STRINGS: readonly Form[] = [
  pure(
    { concat: zeroOrMore(string), separator: optional(string) },
    ({ concat, separator = "" }, { gate }) => {
      const result = new TextBuilder(gate.transaction);
      concat.forEach((text, index) => {
        if (index > 0) result.add(separator);
        result.add(text);
      });
      return result.toString();
    },
  ),
  pure({ casefold: zeroOrMore(scalar), normalizer: optional(normalizer) }, (args, { gate }) => {
    let total = 0;
    const results = args.casefold.map((term) => {
      gate.transaction.spend(1);
      if (typeof term !== "string") return term;
      const result = mapText(gate.transaction, term, args.normalizer ?? casefold);
      requireTotalLength((total += result.length));
      return result;
    });
    // An array of one comes back bare.
    return results.length === 1 ? (results[0] ?? null) : results;
  }),
  ofText("length", (text) => BigInt(countCodePoints(text))),
  ofText("lowercase", (text, meter) => mapText(meter, text, (part) => part.toLowerCase())),
  ofText("uppercase", (text, meter) => mapText(meter, text, (part) => part.toUpperCase())),
  ofText("titlecase", (text, meter) => titleCase(meter, text)),
  ofText("trim", (text) => stripEnd(stripStart(text))),
  ofText("ltrim", stripStart),
  ofText("rtrim", stripEnd),
  pure(
    { ngram: zeroOrMore(scalar), min: optional(integer), max: optional(integer) },
    ({ ngram, min, max }, { gate }) => ngrams(gate.transaction, ngram, gramSizes(min, max)),
  ),
  pure({ repeat: string, number: optional(integer) }, ({ repeat, number = 2n }, { gate }) =>
    repeated(gate.transaction, repeat, number),
  ),
  unary("space", integer, (count, { gate }) => repeated(gate.transaction, " ", count)),
  pure({ substring: string, start: optional(integer), length: optional(integer) }, (args, { gate }) => {
    spendOn(gate.transaction, args.substring);
    return substring(args.substring, Number(args.start ?? 0), Number(args.length ?? Infinity));
  }),
  ...STRING_SEARCHES,
  FORMAT,
];
