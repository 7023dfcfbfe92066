import { isLong, type Value } from "./value";

/** Lossless JSON. `JSON.parse` rounds integers past 2^53, reads `1.0` as `1` and reorders integer-like keys. */

export const MAX_JSON_DEPTH = 1000;

/** Three characters of text make a map of some hundred bytes. */
const MAX_CONTAINERS = 1_000_000;

export class JsonError extends Error {
  constructor(
    message: string,
    /** The text may well be JSON, but we stopped reading it. */
    readonly isOverLimit = false,
    readonly isTooDeep = false,
  ) {
    super(message);
  }
}

/** Of two members with the same key the first wins, as in Fauna. */
export function parseJson(text: string): Value {
  return new JsonReader(text).document();
}

// eslint-disable-next-line no-control-regex -- JSON forbids these characters inside a string
const PLAIN_TEXT = /[^"\\\u0000-\u001f]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?/y;
const LONGEST_LONG = "-9223372036854775808".length;

class JsonReader {
  private position = 0;
  private containers = 0;

  constructor(private readonly text: string) {}

  document(): Value {
    const value = this.value(0);
    if (this.peek() !== undefined) this.unexpected();
    return value;
  }

  private value(depth: number): Value {
    switch (this.peek()) {
      case '"':
        return this.string();
      case "{":
        return this.object(this.deeper(depth));
      case "[":
        return this.array(this.deeper(depth));
      case "t":
        return this.word("true", true);
      case "f":
        return this.word("false", false);
      case "n":
        return this.word("null", null);
      default:
        return this.number();
    }
  }

  private deeper(depth: number): number {
    if (depth >= MAX_JSON_DEPTH)
      throw new JsonError(`nesting is deeper than ${MAX_JSON_DEPTH} levels`, true, true);
    if (++this.containers > MAX_CONTAINERS)
      throw new JsonError(`objects and arrays number more than ${MAX_CONTAINERS}`, true);
    this.position++;
    return depth + 1;
  }

  private object(depth: number): Value {
    const members = new Map<string, Value>();
    if (this.skip("}")) return members;
    do {
      if (this.peek() !== '"') this.unexpected();
      const key = this.string();
      if (!this.skip(":")) this.unexpected();
      const value = this.value(depth);
      if (!members.has(key)) members.set(key, value);
    } while (this.skip(","));
    return this.skip("}") ? members : this.unexpected();
  }

  private array(depth: number): Value {
    const items: Value[] = [];
    if (this.skip("]")) return items;
    do items.push(this.value(depth));
    while (this.skip(","));
    return this.skip("]") ? items : this.unexpected();
  }

  private string(): string {
    const { text } = this;
    const start = this.position;
    let escaped = false;
    for (let from = start + 1; ; from = Math.min(this.position + 2, text.length)) {
      PLAIN_TEXT.lastIndex = from;
      PLAIN_TEXT.test(text);
      this.position = PLAIN_TEXT.lastIndex;
      if (text[this.position] !== "\\") break;
      escaped = true;
    }
    if (text[this.position] !== '"') this.unexpected();
    this.position++;
    if (!escaped) return text.slice(start + 1, this.position - 1);
    try {
      return JSON.parse(text.slice(start, this.position)) as string;
    } catch {
      throw new JsonError(`invalid escape in the string at position ${start}`);
    }
  }

  private number(): Value {
    NUMBER.lastIndex = this.position;
    const [token, fraction, exponent] = NUMBER.exec(this.text) ?? this.unexpected();
    this.position += token.length;
    if (fraction === undefined && exponent === undefined && token.length <= LONGEST_LONG) {
      const integer = BigInt(token);
      if (isLong(integer)) return integer;
    }
    return Number(token);
  }

  private word(word: string, value: Value): Value {
    if (!this.text.startsWith(word, this.position)) this.unexpected();
    this.position += word.length;
    return value;
  }

  private peek(): string | undefined {
    for (; ; this.position++) {
      const char = this.text[this.position];
      if (char !== " " && char !== "\n" && char !== "\r" && char !== "\t") return char;
    }
  }

  private skip(char: string): boolean {
    const found = this.peek() === char;
    if (found) this.position++;
    return found;
  }

  private unexpected(): never {
    const char = this.text[this.position];
    throw new JsonError(
      char === undefined
        ? "unexpected end"
        : `unexpected ${JSON.stringify(char)} at position ${this.position}`,
    );
  }
}

// eslint-disable-next-line no-control-regex -- these are what JSON escapes
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/;

/** As `JSON.stringify`, which it calls only for a text that needs an escape. */
export function quoted(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

/** A double as Java prints it, which always shows that it is one: `2.0`, `1.0E10`, `NaN`. */
export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const magnitude = Math.abs(value);
  if (magnitude >= 1e-3 && magnitude < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const shortest = value.toExponential();
  return (shortest.includes(".") ? shortest : value.toExponential(1)).replace(/e\+?/, "E");
}
