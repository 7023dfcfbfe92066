import { previousOffset } from "../code-points";
import { type CharSet, listed } from "./char-sets";
import type { Machine } from "./machine";
import type { Anchor } from "./tree";

const LF = 0x0a;
const CR = 0x0d;

/** Under the flag `d`, for Unix, only a line feed ends a line. */
export function lineTerminators(isUnix: boolean): CharSet {
  return isUnix
    ? (code) => code === LF
    : (code) => code === LF || code === CR || code === 0x85 || code === 0x2028 || code === 0x2029;
}

export const TEXT_START: Anchor = ({ position }) => position === 0;
export const TEXT_END: Anchor = ({ position, text }) => position === text.length;
export const PREVIOUS_END: Anchor = ({ position, previousEnd }) => position === previousEnd;

function isCrLf(text: string, offset: number): boolean {
  return text.charCodeAt(offset) === CR && text.charCodeAt(offset + 1) === LF;
}

/** No line starts at the end of the text, even of an empty one. */
export function lineStart(isUnix: boolean): Anchor {
  const ends = lineTerminators(isUnix);
  return ({ position, text }) =>
    position < text.length &&
    (position === 0 || (ends(text.charCodeAt(position - 1)) && !isCrLf(text, position - 1)));
}

export function lineEnd(isUnix: boolean): Anchor {
  const ends = lineTerminators(isUnix);
  return ({ position, text }) =>
    position === text.length || (ends(text.charCodeAt(position)) && (isUnix || !isCrLf(text, position - 1)));
}

/** The end of the text, or the place before a terminator that ends it. */
export function lastLineEnd(isUnix: boolean): Anchor {
  const endsLine = lineEnd(isUnix);
  return (machine) => {
    const left = machine.text.length - machine.position;
    return left === 2 ? !isUnix && isCrLf(machine.text, machine.position) : left < 2 && endsLine(machine);
  };
}

const LETTER_OR_DIGIT = listed(String.raw`\p{L}\p{Nd}`);
const MARK = listed(String.raw`\p{Mn}`);
const UNDERSCORE = 0x5f;

/** Though `\w` is ASCII, words in Java 17 take in every letter and digit, and the marks that sit on them. */
function isInWord(machine: Machine, offset: number): boolean {
  const { text } = machine;
  if (text.charCodeAt(offset) === UNDERSCORE) return true;
  for (; ; offset = previousOffset(text, offset)) {
    const code = text.codePointAt(offset);
    if (code === undefined) return false;
    if (!MARK(code)) return LETTER_OR_DIGIT(code);
    machine.count(1);
  }
}

/** @param word what words are made of, if not the usual */
export function wordBoundary(isWanted: boolean, word: CharSet | undefined): Anchor {
  const isIn = (machine: Machine, offset: number): boolean =>
    word?.(machine.text.codePointAt(offset) ?? 0) || isInWord(machine, offset);
  return (machine) => {
    const { text, position } = machine;
    return (isIn(machine, previousOffset(text, position)) !== isIn(machine, position)) === isWanted;
  };
}
