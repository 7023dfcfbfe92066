import { nextOffset } from "./code-points";
import { type Meter, spendOn, TextBuilder } from "./limits";

/** For longer ones, V8's search can take the product of both lengths, and nothing interrupts it. */
const LONGEST_NATIVE_NEEDLE = 250;

/** As `text.indexOf(needle, start)`, in linear time. */
export function indexOf(text: string, needle: string, start = 0): number {
  if (needle.length <= LONGEST_NATIVE_NEEDLE) return text.indexOf(needle, start);
  if (needle.length > text.length - start) return -1;

  // Knuth, Morris and Pratt: for each prefix of the needle, how long its longest border is.
  const borders = new Int32Array(needle.length);
  const extend = (matched: number, unit: number): number => {
    while (matched > 0 && needle.charCodeAt(matched) !== unit) matched = borders[matched - 1] ?? 0;
    return needle.charCodeAt(matched) === unit ? matched + 1 : 0;
  };
  for (let offset = 1; offset < needle.length; offset++)
    borders[offset] = extend(borders[offset - 1] ?? 0, needle.charCodeAt(offset));

  for (let offset = start, matched = 0; offset < text.length; offset++) {
    matched = extend(matched, text.charCodeAt(offset));
    if (matched === needle.length) return offset + 1 - matched;
  }
  return -1;
}

/** Both strings are taken literally. An empty needle is found before each code point, and at the end. */
export function replaceAll(meter: Meter, text: string, needle: string, replacement: string): string {
  spendOn(meter, text);
  const result = new TextBuilder(meter);
  let copied = 0;
  for (let from = 0; from <= text.length; from = needle === "" ? nextOffset(text, from) : copied) {
    const found = indexOf(text, needle, from);
    if (found < 0) break;
    result.add(text.slice(copied, found));
    result.add(replacement);
    copied = found + needle.length;
  }
  result.add(text.slice(copied));
  return result.toString();
}
