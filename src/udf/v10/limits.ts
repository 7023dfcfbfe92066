import { MAX_STRING_LENGTH } from "../text/limits";
import type { Context } from "./context";
import { tooLarge } from "./errors";

export const MAX_STACK_FRAMES = 2048;

/** Of a page, a sequence, or a set that is held whole. */
export const MAX_ELEMENTS = 16_000;

/** Arrays that are given or stored may hold more than `MAX_ELEMENTS`, and can still be worked on. */
const MAX_ARRAY_LENGTH = 1_000_000;

/** Call it before making the string. It also counts the work for the `added` characters. */
export function requireStringLength(context: Context, length: number, added = length): void {
  if (length > MAX_STRING_LENGTH)
    throw tooLarge(context, `string size ${length} exceeds limit ${MAX_STRING_LENGTH}`);
  context.spend(added >> 10);
}

/** Call it before making the array. It also counts the work for the `added` items. */
export function requireArrayLength(context: Context, length: number, added = length): void {
  if (length > MAX_ARRAY_LENGTH)
    throw tooLarge(context, `array size ${length} exceeds limit ${MAX_ARRAY_LENGTH}`);
  context.spend(1 + (added >> 5));
}

const PART_SIZE = 8;
const MAX_DEPTH = 500;

/**
 * Values share their parts, so one that doubles at each step soon stands for more than could be stored or sent.
 * Whatever writes a value out counts each part against one of these.
 */
export class Budget {
  private used = 0;

  /** @param megabytes about the length of the value as JSON */
  constructor(
    private readonly context: Context,
    private readonly megabytes: number,
  ) {}

  /** @param length of the part's own text */
  count(depth: number, length: number): void {
    this.context.spend(1 + (length >> 10));
    if (depth > MAX_DEPTH) throw tooLarge(this.context, `nesting exceeds limit ${MAX_DEPTH}`);
    if ((this.used += PART_SIZE + length) > this.megabytes * 1024 * 1024)
      throw tooLarge(this.context, `size exceeds limit ${this.megabytes} MB`);
  }
}
