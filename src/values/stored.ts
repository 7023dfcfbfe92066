import {
  Bytes,
  CalendarDate,
  type Fields,
  isArray,
  isFields,
  Lambda,
  Ref,
  Time,
  Uuid,
  type Value,
} from "./value";

/**
 * The storage format of values: JSON that the native parser reads without loss.
 *
 * Null, booleans, strings and safe integers stand for themselves. Every other value is an array that starts
 * with a tag. A ref leaves out its database, which is that of the row it is stored in.
 */
const TAG = {
  array: 0,
  object: 1,
  long: 2,
  double: 3,
  ref: 4,
  time: 5,
  date: 6,
  bytes: 7,
  uuid: 8,
  lambda: 9,
};

type Json = null | boolean | number | string | Json[];

export function encodeValue(value: Value): string {
  return JSON.stringify(toJson(value));
}

/** @param start where the value begins in the text, which spares cutting it out */
export function decodeValue(text: string, database: number, start = 0): Value {
  return new StoredReader(text, database, start).whole();
}

function toJson(value: Value): Json {
  if (value === null || typeof value === "boolean" || typeof value === "string") return value;
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : [TAG.long, String(value)];
  }
  if (typeof value === "number") return [TAG.double, Object.is(value, -0) ? "-0" : String(value)];
  if (isFields(value)) {
    const json: Json[] = [TAG.object];
    for (const [key, member] of value) json.push(key, toJson(member));
    return json;
  }
  if (isArray(value)) return [TAG.array, ...value.map(toJson)];
  if (value instanceof Ref) return [TAG.ref, value.collection, String(value.id)];
  if (value instanceof Time) return [TAG.time, String(value.epochNanos)];
  if (value instanceof CalendarDate) return [TAG.date, value.epochDays];
  if (value instanceof Bytes) return [TAG.bytes, value.bytes.toString("base64")];
  if (value instanceof Uuid) return [TAG.uuid, value.text];
  if (value instanceof Lambda) return [TAG.lambda, value.apiVersion, toJson(value.source)];
  return toJson(value.toPlain());
}

const [QUOTE, COMMA, MINUS, ZERO, OPEN, CLOSE] = [0x22, 0x2c, 0x2d, 0x30, 0x5b, 0x5d];

/** To V8 a part of a string keeps the whole alive, so the strings of a longer text are copied out of it. */
const MAX_SHARED_LENGTH = 1024;

/** Keys that were met lately, by a hash of their text. A map need not hash one of these again. */
const knownKeys = Array<string>(1024).fill("");
const MAX_KNOWN_KEY_LENGTH = 64;

/** Builds values straight from the text. `JSON.parse` would build arrays first, and intern each short string. */
class StoredReader {
  private readonly hasEscapes: boolean;

  constructor(
    private readonly text: string,
    private readonly database: number,
    private position: number,
  ) {
    this.hasEscapes = text.includes("\\");
  }

  whole(): Value {
    const value = this.value();
    return this.position === this.text.length ? value : this.damaged();
  }

  private value(): Value {
    switch (this.text.charCodeAt(this.position)) {
      case QUOTE:
        return this.string();
      case OPEN: {
        this.position++;
        const value = this.tagged(this.integer());
        this.expect(CLOSE);
        return value;
      }
      case 0x74:
        return this.word("true", true);
      case 0x66:
        return this.word("false", false);
      case 0x6e:
        return this.word("null", null);
      default:
        return BigInt(this.integer());
    }
  }

  private tagged(tag: number): Value {
    if (tag === TAG.object) {
      const members = new Map<string, Value>();
      while (this.skipComma()) {
        const key = this.key();
        this.expect(COMMA);
        members.set(key, this.value());
      }
      return members;
    }
    if (tag === TAG.array) {
      const items: Value[] = [];
      while (this.skipComma()) items.push(this.value());
      return items;
    }
    if (tag < 0 || tag > TAG.lambda) throw new Error(`A stored value has the unknown tag ${tag}.`);
    this.expect(COMMA);
    switch (tag) {
      case TAG.ref: {
        const collection = this.integer();
        this.expect(COMMA);
        return new Ref(this.database, collection, BigInt(this.string()));
      }
      case TAG.long:
        return BigInt(this.string());
      case TAG.double:
        return Number(this.string());
      case TAG.time:
        return new Time(BigInt(this.string()));
      case TAG.date:
        return new CalendarDate(this.integer());
      case TAG.bytes:
        return new Bytes(Buffer.from(this.string(), "base64"));
      case TAG.uuid:
        return new Uuid(this.string());
      default: {
        const apiVersion = this.string();
        this.expect(COMMA);
        return new Lambda(apiVersion, this.value() as Fields);
      }
    }
  }

  private key(): string {
    const { text } = this;
    if (text.charCodeAt(this.position) !== QUOTE) this.damaged();
    const start = this.position + 1;
    const limit = Math.min(text.length, start + MAX_KNOWN_KEY_LENGTH);
    let end = start;
    let hash = 0;
    for (let code; end < limit && (code = text.charCodeAt(end)) !== QUOTE; end++) {
      if (code === 0x5c) return this.string();
      hash = (hash * 31 + code) & (knownKeys.length - 1);
    }
    if (end === limit) return this.string();
    this.position = end + 1;
    const known = knownKeys[hash] as string;
    let same = known.length === end - start;
    for (let i = 0; same && i < known.length; i++) same = known.charCodeAt(i) === text.charCodeAt(start + i);
    return same ? known : (knownKeys[hash] = JSON.parse(text.slice(start - 1, end + 1)) as string);
  }

  private string(): string {
    const { text, position: start } = this;
    let end = text.indexOf('"', start + 1);
    if (text.charCodeAt(start) !== QUOTE || end < 0) this.damaged();
    if (this.hasEscapes) while (isEscaped(text, end)) end = text.indexOf('"', end + 1);
    this.position = end + 1;
    return this.hasEscapes || text.length > MAX_SHARED_LENGTH
      ? (JSON.parse(text.slice(start, end + 1)) as string)
      : text.slice(start + 1, end);
  }

  private integer(): number {
    const { text } = this;
    const isNegative = text.charCodeAt(this.position) === MINUS;
    const start = this.position + Number(isNegative);
    let end = start;
    let magnitude = 0;
    for (let digit; (digit = text.charCodeAt(end) - ZERO) >= 0 && digit <= 9; end++)
      magnitude = magnitude * 10 + digit;
    if (end === start) this.damaged();
    this.position = end;
    return isNegative ? -magnitude : magnitude;
  }

  private word(word: string, value: Value): Value {
    if (!this.text.startsWith(word, this.position)) this.damaged();
    this.position += word.length;
    return value;
  }

  private skipComma(): boolean {
    const found = this.text.charCodeAt(this.position) === COMMA;
    if (found) this.position++;
    return found;
  }

  private expect(code: number): void {
    if (this.text.charCodeAt(this.position++) !== code) this.damaged();
  }

  private damaged(): never {
    throw new Error(`A stored value is damaged near position ${this.position}.`);
  }
}

function isEscaped(text: string, position: number): boolean {
  let before = position;
  while (text[before - 1] === "\\") before--;
  return (position - before) % 2 === 1;
}
