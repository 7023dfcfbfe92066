import { parseLong } from "../values/value";
import { invalidArgument } from "./errors";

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
