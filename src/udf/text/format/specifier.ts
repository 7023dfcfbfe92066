import { requireStringLength } from "../limits";

/** One `%…` of a format string, in the syntax of Java's `Formatter`. */
export interface Specifier {
  readonly written: string;
  /** As written, less its index. */
  readonly text: string;
  /** Which argument it names, from 1; 0 for the next one. */
  readonly index: number;
  readonly flags: string;
  readonly width: number | undefined;
  readonly precision: number | undefined;
  /** Empty where it is missing. */
  readonly conversion: string;
  /** What follows `t` or `T`. */
  readonly suffix: string;
}

const SPECIFIER = /%(?:(\d+)\$)?(([-#+ 0,(<]*)(\d+)?(?:\.(\d+))?(?:([tT])([a-zA-Z%@^]?)|([a-zA-Z%@^]?)))/g;

/** The plain text and the specifiers in turn. */
export function* partsOf(format: string): Generator<string | Specifier> {
  let copied = 0;
  for (const match of format.matchAll(SPECIFIER)) {
    const [written, index = 0, text = "", flags = "", width, precision, time, suffix = "", other = ""] =
      match;
    if (match.index > copied) yield format.slice(copied, match.index);
    copied = match.index + written.length;
    yield {
      written,
      text: `%${text}`,
      index: Number(index),
      flags,
      width: width === undefined ? undefined : Number(width),
      precision: precision === undefined ? undefined : Number(precision),
      conversion: time ?? other,
      suffix,
    };
  }
  if (copied < format.length) yield format.slice(copied);
}

/** The flags that each conversion takes, with a dot if it takes a precision. */
const OPTIONS: Partial<Record<string, string>> = {
  b: "-.",
  s: "-.",
  t: "-",
  d: "-+ 0,(",
  o: "-#0",
  x: "-#0",
  e: "-#+ 0(.",
  f: "-#+ 0,(.",
  g: "-+ 0,(.",
};

const MAX_INT = 2 ** 31 - 1;

/** Whether its flags, width and precision suit its conversion and each other. */
export function isWellFormed({ conversion, flags, width, precision }: Specifier): boolean {
  const options = OPTIONS[conversion.toLowerCase()] ?? "";
  const given = new Set(flags);
  return (
    given.size === flags.length &&
    [...given].every((flag) => options.includes(flag)) &&
    (precision === undefined || (options.includes(".") && precision <= MAX_INT)) &&
    (width === undefined ? !given.has("-") && !given.has("0") : width <= MAX_INT) &&
    !(given.has("+") && given.has(" ")) &&
    !(given.has("-") && given.has("0"))
  );
}

/** The last step of every conversion: upper case if its letter is, and spaces up to its width. */
export function finish({ conversion, flags, width = 0 }: Specifier, text: string): string {
  requireStringLength(width);
  const cased = conversion === conversion.toLowerCase() ? text : text.toUpperCase();
  return flags.includes("-") ? cased.padEnd(width) : cased.padStart(width);
}

/** `%s` and `%b`. The precision counts UTF-16 units, but never leaves half a character. */
export function printText(specifier: Specifier, text: string): string {
  const { precision = text.length } = specifier;
  const cutsPair = (text.codePointAt(precision - 1) ?? 0) > 0xffff;
  return finish(specifier, text.slice(0, cutsPair ? precision - 1 : precision));
}
