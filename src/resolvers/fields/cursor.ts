import type { Gate } from "../../auth/gate";
import { invalidArgument } from "../../db/errors";
import { NATIVE } from "../../db/native";
import { formatDate, formatTime, parseDate, parseTime } from "../../values/time";
import {
  Bytes,
  CalendarDate,
  isArray,
  isFields,
  isLong,
  Lambda,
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

const ONE_ITEM = head(MAJOR.array, 1);
const REF_END = Buffer.concat([ONE_ITEM, text("classes"), Buffer.alloc(4, head(MAJOR.array, 0))]);

function head(major: number, count: number | bigint): Buffer {
  if (count < 24) return Buffer.of((major << 5) | Number(count));
  if (count < 256) return Buffer.of((major << 5) | 24, Number(count));
  const bytes = Buffer.alloc(9, (major << 5) | 27);
  bytes.writeBigUInt64BE(BigInt(count), 1);
  return bytes;
}

function text(value: string): Buffer {
  const bytes = Buffer.from(value);
  return Buffer.concat([head(MAJOR.text, bytes.length), bytes]);
}

export function encodeCursor(gate: Gate, { direction, position }: Cursor): string {
  const tagged = (tag: number, content: string): Buffer[] => [head(MAJOR.tag, tag), text(content)];
  const encode = (value: Value): Buffer[] => {
    if (value === null || typeof value === "boolean") return [head(MAJOR.simple, SIMPLE[`${value}`])];
    if (typeof value === "bigint")
      return [value < 0n ? head(MAJOR.negative, -1n - value) : head(MAJOR.unsigned, value)];
    if (typeof value === "number") return tagged(TAG.double, String(value));
    if (typeof value === "string") return [text(value)];
    if (isArray(value)) return [head(MAJOR.array, value.length), ...value.flatMap(encode)];
    if (isFields(value)) return [head(MAJOR.map, value.size), ...[...value].flat().flatMap(encode)];
    if (value instanceof Bytes) return [head(MAJOR.bytes, value.bytes.length), value.bytes];
    if (value instanceof Time) return tagged(TAG.time, formatTime(value));
    if (value instanceof CalendarDate) return tagged(TAG.date, formatDate(value));
    if (value instanceof Uuid) return tagged(TAG.uuid, value.text);
    if (value instanceof Transient) return encode(value.toPlain());
    if (value instanceof Lambda) throw invalidArgument("A cursor cannot hold a function.");
    const name = gate.collectionName(value.collection);
    return name === undefined
      ? [...tagged(TAG.refById, String(value.id)), head(MAJOR.unsigned, value.collection)]
      : [...tagged(TAG.ref, String(value.id)), ONE_ITEM, text(name), REF_END];
  };
  return Buffer.concat([head(MAJOR.tag, TAG[direction]), ...encode(position)]).toString("base64");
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
    const first = this.take(1).readUInt8();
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
