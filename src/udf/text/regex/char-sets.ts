/** Whether a code point belongs. */
export type CharSet = (code: number) => boolean;

/** How letters are compared: exactly, or without regard to case in ASCII alone or in all of Unicode. */
export type Casing = "exact" | "ascii" | "unicode";

export const ANY: CharSet = () => true;

export function not(set: CharSet): CharSet {
  return (code) => !set(code);
}

export function union(sets: readonly CharSet[]): CharSet {
  return (code) => sets.some((set) => set(code));
}

export function intersection(sets: readonly CharSet[]): CharSet {
  return (code) => sets.every((set) => set(code));
}

/** The same set, but it keeps its answers for ASCII. */
export function remembering(set: CharSet): CharSet {
  const known: boolean[] = [];
  return (code) => (code < 128 ? (known[code] ??= set(code)) : set(code));
}

/** The set that JavaScript writes as `[members]`. Give it no text of a user's but a checked name. */
export function listed(members: string): CharSet {
  const pattern = new RegExp(`[${members}]`, "u");
  return remembering((code) => pattern.test(String.fromCodePoint(code)));
}

export function single(code: number, casing: Casing): CharSet {
  if (casing === "exact") return (other) => other === code;
  const fold = FOLDS[casing];
  const folded = fold(code);
  return (other) => fold(other) === folded;
}

export function range(first: number, last: number, casing: Casing = "exact"): CharSet {
  const has: CharSet = (code) => code >= first && code <= last;
  if (casing === "exact") return has;
  const fold = FOLDS[casing];
  const raise = casing === "ascii" ? asciiUpper : upper;
  return (code) => has(code) || has(raise(code)) || has(fold(code));
}

export const FOLDS: Record<Casing, (code: number) => number> = {
  exact: (code) => code,
  ascii: asciiLower,
  unicode: (code) => (code < 128 ? asciiLower(code) : lower(upper(code))),
};

function asciiLower(code: number): number {
  return code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
}

function asciiUpper(code: number): number {
  return code >= 0x61 && code <= 0x7a ? code - 0x20 : code;
}

/** Patterns map one character to one, so ß stays as it is. */
function upper(code: number): number {
  const character = String.fromCodePoint(code);
  const mapped = character.toUpperCase();
  return mapped.length === character.length ? (mapped.codePointAt(0) ?? code) : code;
}

function lower(code: number): number {
  return String.fromCodePoint(code).toLowerCase().codePointAt(0) ?? code;
}
