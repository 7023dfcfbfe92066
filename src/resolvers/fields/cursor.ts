import type { Gate } from "../../auth/gate";
import { invalidArgument } from "../../db/errors";
import { NATIVE } from "../../db/native";
import { ByteSink } from "../../values/byte-sink";
import { formatDate, formatTime, parseDate, parseTime } from "../../values/time";
import {
  Bytes,
  CalendarDate,
  isArray,
  isFields,
  isLong,
  parseLong,
  Ref,
  Time,
  Transient,
  Uuid,
  type Value,
} from "../../values/value";

/** An FQL cursor and its direction. As text it is base64 of nearly CBOR, laid out as Fauna's was. */
export interface Cursor {
  readonly direction: "after" | "before";
  readonly position: Value;
}

const MAJOR = { unsigned: 0, negative: 1, bytes: 2, text: 3, array: 4, map: 5, tag: 6, simple: 7 };
const SIMPLE = { false: 20, true: 21, null: 22 };
const TAG = { before: 50, after: 51, ref: 52, refById: 53, time: 54, date: 55, uuid: 56, double: 57 };
const MAX_DEPTH = 64;

/** Room for the largest values that an index entry may have. */
const MAX_LENGTH = 512 * 1024;

/** What follows the name of a ref's collection: `["classes"]` and four empty arrays. */
const REF_END = Buffer.from("\x81\x67classes\x80\x80\x80\x80", "latin1");

export function encodeCursor(gate: Gate, { direction, position }: Cursor): string {
  const sink = new ByteSink();
  const head = (major: number, count: number | bigint): void => {
    const width = count < 24 ? 0 : count < 256 ? 1 : 8;
    sink.byte((major << 5) | (width === 0 ? Number(count) : width === 1 ? 24 : 27));
    if (width === 1) sink.byte(Number(count));
    if (width === 8)
      for (const shift of [32n, 0n]) sink.integer(Number(BigInt.asUintN(32, BigInt(count) >> shift)), 4);
  };
  const bytes = (major: number, content: Buffer): void => {
    head(major, content.length);
    sink.bytes(content);
  };
  const tagged = (tag: number, content: string): void => {
    head(MAJOR.tag, tag);
    write(content);
  };
  const writeRef = ({ collection, id }: Ref): void => {
    const name = gate.collectionName(collection);
    tagged(name === undefined ? TAG.refById : TAG.ref, String(id));
    write(name === undefined ? BigInt(collection) : [name]);
    if (name !== undefined) sink.bytes(REF_END);
  };
  const write = (value: Value): void => {
    if (value === null || typeof value === "boolean") head(MAJOR.simple, SIMPLE[`${value}`]);
    else if (typeof value === "bigint")
      head(value < 0n ? MAJOR.negative : MAJOR.unsigned, value < 0n ? -1n - value : value);
    else if (typeof value === "number") tagged(TAG.double, String(value));
    else if (typeof value === "string") bytes(MAJOR.text, Buffer.from(value));
    else if (isArray(value)) {
      head(MAJOR.array, value.length);
      for (const item of value) write(item);
    } else if (isFields(value)) {
      head(MAJOR.map, value.size);
      for (const member of value) for (const part of member) write(part);
    } else if (value instanceof Ref) writeRef(value);
    else if (value instanceof Bytes) bytes(MAJOR.bytes, value.bytes);
    else if (value instanceof Time) tagged(TAG.time, formatTime(value));
    else if (value instanceof CalendarDate) tagged(TAG.date, formatDate(value));
    else if (value instanceof Uuid) tagged(TAG.uuid, value.text);
    else if (value instanceof Transient) write(value.toPlain());
    else throw invalidArgument("A cursor cannot hold a function.");
  };
  head(MAJOR.tag, TAG[direction]);
  write(position);
  return sink.view().toString("base64");
}

export function decodeCursor(gate: Gate, cursor: string): Cursor {
  if (cursor.length > MAX_LENGTH) invalid();
  gate.transaction.spend(cursor.length);
  return new CursorReader(gate, Buffer.from(cursor, "base64")).cursor();
}

function invalid(): never {
  throw invalidArgument("Invalid cursor.");
}

/** Trusts nothing: a cursor comes from the caller, and goes on into the functions behind resolvers. */
class CursorReader {
  private offset = 0;

  constructor(
    private readonly gate: Gate,
    private readonly bytes: Buffer,
  ) {}

  cursor(): Cursor {
    const tag = this.count(MAJOR.tag);
    const direction = tag === TAG.after ? "after" : tag === TAG.before ? "before" : invalid();
    const position = this.value(0);
    return this.offset === this.bytes.length ? { direction, position } : invalid();
  }

  private value(depth: number): Value {
    const [major, count] = this.head();
    if (depth > MAX_DEPTH || !isLong(count)) invalid();
    switch (major) {
      case MAJOR.unsigned:
        return count;
      case MAJOR.negative:
        return -1n - count;
      case MAJOR.bytes:
        return new Bytes(this.take(Number(count)));
      case MAJOR.text:
        return this.take(Number(count)).toString();
      case MAJOR.array: {
        const items: Value[] = [];
        while (items.length < count) items.push(this.value(depth + 1));
        return items;
      }
      case MAJOR.map: {
        const members = new Map<string, Value>();
        for (let left = count; left > 0; left--) members.set(this.text(), this.value(depth + 1));
        return members;
      }
      case MAJOR.tag:
        return this.tagged(Number(count), this.text()) ?? invalid();
      default:
        if (count < SIMPLE.false || count > SIMPLE.null) invalid();
        return Number(count) === SIMPLE.null ? null : Number(count) === SIMPLE.true;
    }
  }

  private tagged(tag: number, content: string): Value | undefined {
    switch (tag) {
      case TAG.double:
        return Number(content);
      case TAG.time:
        return parseTime(content);
      case TAG.date:
        return parseDate(content);
      case TAG.uuid:
        return Uuid.parse(content);
      case TAG.ref:
      case TAG.refById: {
        const collection = tag === TAG.ref ? this.namedCollection() : this.count(MAJOR.unsigned);
        if (collection === NATIVE.settings || collection >= 2 ** 32) invalid();
        return new Ref(this.gate.databaseId, collection, parseLong(content) ?? invalid());
      }
      default:
        return undefined;
    }
  }

  private namedCollection(): number {
    this.count(MAJOR.array);
    const collection = this.gate.refNamed(NATIVE.collections, this.text());
    return collection && this.take(REF_END.length).equals(REF_END) ? Number(collection.id) : invalid();
  }

  private text(): string {
    return this.take(this.count(MAJOR.text)).toString();
  }

  private count(expectedMajor: number): number {
    const [major, count] = this.head();
    return major === expectedMajor ? Number(count) : invalid();
  }

  private head(): [major: number, count: bigint] {
    const first = this.bytes[this.offset++] ?? invalid();
    const small = first & 31;
    if (small > 27) invalid();
    const count = small < 24 ? BigInt(small) : BigInt(`0x${this.take(1 << (small - 24)).toString("hex")}`);
    return [first >> 5, count];
  }

  private take(length: number): Buffer {
    if (length > this.bytes.length - this.offset) invalid();
    return this.bytes.subarray(this.offset, (this.offset += length));
  }
}
