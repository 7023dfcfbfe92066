import { QueryError } from "../../db/errors";

/** In UTF-16 units. */
export const MAX_STRING_LENGTH = 16 * 1024 * 1024;

/** Counts work, and throws once the request's time is up. A transaction is one. */
export interface Meter {
  spend(units: number): void;
}

/** Counts one pass over `text`. */
export function spendOn(meter: Meter, text: string): void {
  meter.spend(text.length >> 7);
}

/** Call it before making the string. */
export function requireStringLength(length: number): void {
  if (length > MAX_STRING_LENGTH) {
    throw new QueryError("request too large", `A string may hold at most ${MAX_STRING_LENGTH} characters.`);
  }
}

const PIECES_PER_BLOCK = 1024;

/** Joins pieces into a string that stays within the limit. Memory follows its length, not the number of pieces. */
export class TextBuilder {
  private blocks = "";
  private pieces: string[] = [];
  private length = 0;

  constructor(private readonly meter: Meter) {}

  add(piece: string): void {
    requireStringLength((this.length += piece.length));
    spendOn(this.meter, piece);
    if (this.pieces.push(piece) < PIECES_PER_BLOCK) return;
    this.meter.spend(PIECES_PER_BLOCK >> 4);
    this.blocks = this.toString();
    this.pieces = [];
  }

  toString(): string {
    return this.blocks + this.pieces.join("");
  }
}

/** No case mapping or normal form makes more of one character than NFKC makes of U+FDFA. */
const GREATEST_GROWTH = 18;
const SLICE_LENGTH = 16 * 1024;

/** Applies a case mapping or a normal form. Text that might outgrow the limit is first measured slice by slice. */
export function mapText(meter: Meter, text: string, map: (text: string) => string): string {
  spendOn(meter, text);
  if (text.length * GREATEST_GROWTH > MAX_STRING_LENGTH) {
    // A slice's edge may part characters that compose, so this only rules out what is far too long.
    for (let start = 0, length = 0; start < text.length; start += SLICE_LENGTH) {
      const slice = text.slice(start, start + SLICE_LENGTH);
      spendOn(meter, slice);
      requireStringLength((length += map(slice).length) - SLICE_LENGTH);
    }
  }
  const result = map(text);
  requireStringLength(result.length);
  return result;
}
