import { createHash } from "node:crypto";
import { KeyWriter } from "../../values/keys";
import { Ref, type Value } from "../../values/value";
import type { Column } from "./definition";

/**
 * A place in the order of an index's entries. With fewer values than the index has, or without a ref, it is a
 * prefix: it stands before all the entries that begin with it.
 */
export interface Position {
  readonly values: readonly Value[];
  readonly ref?: Ref | undefined;
}

export interface Entry extends Position {
  readonly ref: Ref;
}

/** An index whose one value is a ref, as that of an n:m relation is, leads GraphQL to that document instead of its own. */
export function targetOf({ values, ref }: Entry): Ref {
  return values.length === 1 && values[0] instanceof Ref ? values[0] : ref;
}

export function termsKey(terms: readonly Value[]): Buffer {
  return new KeyWriter().exact(terms).finish();
}

export const NO_PREFIX = Buffer.alloc(0);

/** `prefix` followed by the bytes that order a position. */
export function positionKey(prefix: Buffer, columns: readonly Column[], { values, ref }: Position): Buffer {
  const writer = new KeyWriter().bytes(prefix);
  values.forEach((value, column) => writer.ordered(value, columns[column]?.reverse));
  if (ref) writer.ref(ref.collection, ref.id);
  return writer.finish();
}

const ABOVE_EVERY_COLUMN = Buffer.of(0xff);

/** The least key that is greater than all those that begin with `prefix`. */
export function keyAfter(prefix: Buffer): Buffer {
  return Buffer.concat([prefix, ABOVE_EVERY_COLUMN]);
}

/** The least key that neither begins with `prefix` nor comes before it. */
export function successor(prefix: Buffer): Buffer {
  const end = prefix.findLastIndex((byte) => byte !== 0xff);
  const next = Buffer.from(prefix.subarray(0, end + 1));
  next.writeUInt8(next.readUInt8(end) + 1, end);
  return next;
}

/**
 * PostgreSQL caps an index row near 2,700 bytes, so a longer key is stored as its start and a hash of the whole.
 * Keys that share that start lie together in no useful order, and are sorted when they are read.
 */
export const STORED_PREFIX_LENGTH = 2000;

export function isLongKey(key: Buffer): boolean {
  return key.length > STORED_PREFIX_LENGTH;
}

export function storedKey(key: Buffer): Buffer {
  if (!isLongKey(key)) return key;
  return Buffer.concat([key.subarray(0, STORED_PREFIX_LENGTH), createHash("sha256").update(key).digest()]);
}

const ABOVE_EVERY_HASH = Buffer.alloc(33, 0xff);

/** Bounds around the stored form of `key` and of all that share its start. A short key is its own bound. */
export function storedFloor(key: Buffer): Buffer {
  return key.subarray(0, STORED_PREFIX_LENGTH);
}

export function storedCeiling(key: Buffer): Buffer {
  return isLongKey(key) ? Buffer.concat([storedFloor(key), ABOVE_EVERY_HASH]) : key;
}
