import { Document } from "../../../db/document";
import { QueryError } from "../../../db/errors";
import { Bytes, isArray, isFields, Lambda, Ref, Transient, type Value } from "../../../values/value";
import type { Context } from "../context";
import { FqlSet } from "../sets/set";
import { UnresolvedRef } from "./names";

/**
 * Values share their parts, so one that doubles at each step soon stands for more than could ever be compared, stored
 * or sent. A value's size is about its length as JSON, and finding it takes time only for parts not seen before.
 */

export const MAX_SIZE = 128 * 1024 * 1024;

const SCALAR_SIZE = 16;
const REF_SIZE = 64;
const SET_SIZE = 1024;

/** Remembering a size costs about as much as visiting this many parts. */
const WORTH_REMEMBERING = 32;

const sizes = new WeakMap<object, number>();
let visits = 0;

export function sizeOf(value: Value): number {
  visits++;
  if (typeof value === "string") return SCALAR_SIZE + value.length;
  if (value === null || typeof value !== "object") return SCALAR_SIZE;
  if (value instanceof Ref) return REF_SIZE;
  const known = sizes.get(value);
  if (known !== undefined) return known;
  const visitsBefore = visits;
  const size = SCALAR_SIZE + sizeOfParts(value);
  if (visits - visitsBefore >= WORTH_REMEMBERING) {
    sizes.set(value, size);
    visits = visitsBefore;
  }
  return size;
}

function sizeOfParts(value: Value): number {
  let size = 0;
  if (isArray(value)) for (const item of value) size += sizeOf(item);
  else if (isFields(value)) for (const [key, member] of value) size += key.length + sizeOf(member);
  else if (value instanceof Document) size = REF_SIZE + (value.undecodedLength || sizeOf(value.fields));
  else if (value instanceof Bytes) size = value.bytes.length;
  else if (value instanceof Lambda) size = sizeOf(value.source);
  else if (value instanceof UnresolvedRef) size = REF_SIZE + (value.name?.length ?? 0);
  else if (value instanceof Transient && !(value instanceof FqlSet)) size = sizeOf(value.toPlain());
  return size;
}

/** Spares a growing array from being visited anew at each step. */
export function concatenate(first: readonly Value[], second: readonly Value[]): Value[] {
  const both = first.concat(second);
  if (both.length >= WORTH_REMEMBERING) sizes.set(both, sizeOf(first) + sizeOf(second) - SCALAR_SIZE);
  return both;
}

/** A set is as large as what it was made from, and costs something to open. */
export function noteSet(set: FqlSet, argumentsSize: number): void {
  if (!sizes.has(set)) sizes.set(set, SET_SIZE + argumentsSize);
}

/** The units of work that going through so much takes. */
export function workFor(size: number): number {
  return Math.floor(size / 1024);
}

/** For a value that is about to be used: refuses one that is too large, counts the work, and gives its size. */
export function measure({ gate }: Context, value: Value): number {
  const size = sizeOf(value);
  if (size > MAX_SIZE) throw tooLarge();
  gate.transaction.spend(workFor(size));
  return size;
}

export function tooLarge(): QueryError {
  return new QueryError("request too large", `A value may take at most ${MAX_SIZE / 1024 / 1024} MB.`);
}
