import { parseLong } from "../values/value";
import { invalidArgument } from "./errors";

/** Fauna's ids count milliseconds from this moment, above twenty bits that tell those of one millisecond apart. */
const ID_EPOCH_MS = 1_336_258_850_000;

/** The first id of a time in microseconds. */
export function documentIdAt(micros: number): bigint {
  return BigInt(Math.floor(micros / 1000) - ID_EPOCH_MS) << 20n;
}

/** A document's id, as callers write it. */
export function parseId(text: string): bigint {
  const id = parseLong(text);
  if (id !== undefined) return id;
  throw invalidArgument(
    /^[-+]?\d+$/.test(text)
      ? `The id provided is too large: '${text}'`
      : `Number or numeric String expected, non-numeric '${text}' provided.`,
  );
}
