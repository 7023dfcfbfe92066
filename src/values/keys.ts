/**
 * Values as index keys. These bytes are stored, so any change to them needs every index rebuilt.
 *
 * A value is a tag, then a body that marks its own end. No tag is 0x00 or 0xFF, inverted or not.
 */
import { createHash } from "node:crypto";
import { ByteSink } from "./byte-sink";
import { writeSortKey } from "./collation/sort-key";
import { sortedMembers } from "./order";
import {
  Bytes,
  CalendarDate,
  isArray,
  isFields,
  Lambda,
  MIN_LONG,
  Ref,
  Time,
  Uuid,
  type Value,
} from "./value";

/** In the order of their types. The gaps leave room for more. */
const enum Tag {
  /** A number's tag lies above or below this one by the width of its magnitude. */
  Number = 0x20,
  NaN = 0x30,
  Bytes = 0x40,
  String = 0x50,
  Array = 0x60,
  Object = 0x70,
  Ref = 0x80,
  Time = 0x90,
  Date = 0xa0,
  Lambda = 0xb0,
  Uuid = 0xc0,
  False = 0xd0,
  True = 0xd1,
  Null = 0xe0,
  /** Only in exact keys: the number that follows is a double. */
  Double = 0xf0,
  /** Only in exact keys: a SHA-256 stands for the whole tuple. */
  Digest = 0xf1,
}

/** Closes a sequence of values, and sorts before any further one. */
const END_OF_SEQUENCE = 0x00;

/** The width given to magnitudes of 2^63 and more, which are written as doubles. */
const HUGE_WIDTH = 9;

/** The most bytes that `KeyWriter.exact` appends. */
export const MAX_EXACT_LENGTH = 100;

/** Splits a long or a double into two words without bigint arithmetic. */
const words = new DataView(new ArrayBuffer(8));

/** Builds one key. Every part but `bytes` marks its own end, so keys compare part by part. */
export class KeyWriter {
  readonly #sink = new ByteSink();

  /** A column whose bytes sort as `compareValues` does, or the other way. It starts with neither 0x00 nor 0xFF. */
  ordered(value: Value, reverse = false): this {
    const start = this.#sink.length;
    writeValue(this.#sink, value, false);
    if (reverse) this.#sink.invertFrom(start);
    return this;
  }

  /** A tuple of terms, in no useful order. Its bytes are equal where `sameValue` holds, refs' databases aside. */
  exact(values: readonly Value[]): this {
    const sink = this.#sink;
    const start = sink.length;
    writeSequence(sink, values, true);
    if (sink.length - start > MAX_EXACT_LENGTH) {
      const digest = createHash("sha256").update(sink.view(start)).digest();
      sink.length = start;
      sink.byte(Tag.Digest);
      sink.bytes(digest);
    }
    return this;
  }

  /** The closing tie-break. `ordered` gives a ref the same bytes, so a cursor may hold any value in its place. */
  ref(collection: number, id: bigint): this {
    writeRef(this.#sink, collection, id);
    return this;
  }

  bytes(bytes: Uint8Array): this {
    this.#sink.bytes(bytes);
    return this;
  }

  /** The key so far. Appending more afterwards leaves the returned buffer as it is. */
  finish(): Buffer {
    return this.#sink.view();
  }
}

function writeValue(sink: ByteSink, value: Value, exact: boolean): void {
  if (typeof value === "string") {
    sink.byte(Tag.String);
    if (exact) sink.delimitedText(value);
    else writeSortKey(sink, value);
  } else if (typeof value === "bigint") {
    writeLong(sink, value);
  } else if (typeof value === "number") {
    if (exact) sink.byte(Tag.Double);
    writeNumber(sink, value);
  } else if (typeof value === "boolean") {
    sink.byte(value ? Tag.True : Tag.False);
  } else if (value === null) {
    sink.byte(Tag.Null);
  } else if (value instanceof Ref) {
    writeRef(sink, value.collection, value.id);
  } else if (value instanceof Time) {
    sink.byte(Tag.Time);
    writeSigned(sink, Number(value.epochNanos >> 64n), 3);
    words.setBigInt64(0, value.epochNanos);
    writeWords(sink);
  } else if (value instanceof CalendarDate) {
    sink.byte(Tag.Date);
    writeSigned(sink, Math.floor(value.epochDays / 2 ** 32), 1);
    sink.integer(value.epochDays, 4);
  } else if (isArray(value)) {
    sink.byte(Tag.Array);
    writeSequence(sink, value, exact);
  } else if (isFields(value)) {
    sink.byte(Tag.Object);
    writeSequence(sink, sortedMembers(value), exact);
  } else if (value instanceof Bytes) {
    sink.byte(Tag.Bytes);
    sink.delimitedBytes(value.bytes);
  } else if (value instanceof Uuid) {
    sink.byte(Tag.Uuid);
    sink.bytes(Buffer.from(value.text.replaceAll("-", ""), "hex"));
  } else if (value instanceof Lambda) {
    sink.byte(Tag.Lambda);
    writeSequence(sink, [value.apiVersion, value.source], exact);
  } else {
    writeValue(sink, value.toPlain(), exact);
  }
}

function writeSequence(sink: ByteSink, values: readonly Value[], exact: boolean): void {
  for (const value of values) writeValue(sink, value, exact);
  sink.byte(END_OF_SEQUENCE);
}

function writeRef(sink: ByteSink, collection: number, id: bigint): void {
  if (collection >>> 0 !== collection)
    throw new RangeError(`Collection id ${collection} does not fit in a key.`);
  sink.byte(Tag.Ref);
  words.setBigInt64(0, id);
  writeSigned(sink, words.getInt32(0), 4);
  sink.integer(words.getInt32(4), 4);
  sink.integer(collection, 4);
}

/** Offset by half its range, so that negative values come first. */
function writeSigned(sink: ByteSink, value: number, width: number): void {
  const half = 2 ** (8 * width - 1);
  if (value < -half || value >= half) throw new RangeError("A time or date is too distant to fit in a key.");
  sink.integer(value + half, width);
}

function writeWords(sink: ByteSink): void {
  sink.integer(words.getInt32(0), 4);
  sink.integer(words.getInt32(4), 4);
}

function writeLong(sink: ByteSink, value: bigint): void {
  const rounded = Number(value);
  if (Number.isSafeInteger(rounded) || value === MIN_LONG) {
    writeNumber(sink, rounded);
    return;
  }
  const negative = rounded < 0;
  const body = sink.length + 1;
  words.setBigUint64(0, negative ? -value : value);
  writeWholePart(sink, negative, words.getUint32(0), words.getUint32(4), false);
  if (negative) sink.invertFrom(body);
}

/** The magnitude's whole part and then, if that is not all of it, its bits as a double. Negatives are inverted. */
function writeNumber(sink: ByteSink, value: number): void {
  if (Number.isNaN(value)) {
    sink.byte(Tag.NaN);
    return;
  }
  const negative = value < 0;
  const magnitude = Math.abs(value);
  const huge = magnitude >= 2 ** 63;
  const fractional = !Number.isInteger(magnitude);
  const body = sink.length + 1;
  if (huge) sink.byte(numberTag(negative, HUGE_WIDTH));
  else writeWholePart(sink, negative, (magnitude / 2 ** 32) >>> 0, magnitude >>> 0, fractional);
  if (huge || fractional) {
    words.setFloat64(0, magnitude);
    writeWords(sink);
  }
  if (negative) sink.invertFrom(body);
}

/** The tag, then twice the 63-bit whole part, plus one if a fraction follows, in as few bytes as hold it. */
function writeWholePart(
  sink: ByteSink,
  negative: boolean,
  high: number,
  low: number,
  fractional: boolean,
): void {
  const upper = (high << 1) | (low >>> 31);
  const lower = (low << 1) | Number(fractional);
  const width = upper === 0 ? byteWidth(lower | 1) : 4 + byteWidth(upper);
  sink.byte(numberTag(negative, width));
  if (width > 4) sink.integer(upper, width - 4);
  sink.integer(lower, Math.min(width, 4));
}

function numberTag(negative: boolean, width: number): number {
  return negative ? Tag.Number - width : Tag.Number + width;
}

function byteWidth(word: number): number {
  return 4 - (Math.clz32(word) >> 3);
}
