/** Text to collation elements, by the Unicode Collation Algorithm (UTS #10). */
import { type Element, findCharacter, isAccent, unlistedElement, weightOf } from "./characters";
import { CONTRACTIONS } from "./table";

const CONTRACTING = new Set(CONTRACTIONS.flatMap(([first, second]) => [first, second]));

/** Stands in for a code point that a contraction has used up. */
const CONTRACTED = -1;

/** Canonically equivalent texts, composed or not, have the same elements. */
export function toElements(text: string): Element[] {
  const codes = decompose(text);
  const elements: Element[] = [];
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i] ?? CONTRACTED;
    if (code === CONTRACTED) continue;
    const character = findCharacter(code);
    if (character === undefined) {
      elements.push(unlistedElement(code));
      continue;
    }
    const { contraction } = character;
    const unit = contraction && takeSecond(codes, i + 1, contraction.second) ? contraction : character;
    for (const element of unit.elements) elements.push(element);
  }
  return elements;
}

/** The weight of the letter that a UTF-16 unit starts with, or 0 if that could depend on its neighbours. */
export function leadingLetter(unit: number): number {
  if (unit >= 0xd800 && unit <= 0xdfff) return 0;
  const character = findCharacter(unit);
  if (character === undefined) return weightOf(unlistedElement(unit));
  const base = character.decomposition?.[0];
  if (base !== undefined) return leadingLetter(base);
  const first = character.elements[0];
  if (first === undefined || isAccent(first) || character.combiningClass !== 0) return 0;
  return CONTRACTING.has(unit) ? 0 : weightOf(first);
}

/** Normalization form D, for the characters that the table lists. */
function decompose(text: string): number[] {
  const codes: number[] = [];
  for (let i = 0; i < text.length; i++) {
    const code = text.codePointAt(i) ?? 0;
    if (code > 0xffff) i++;
    const parts = findCharacter(code)?.decomposition;
    if (parts) for (const part of parts) codes.push(part);
    else codes.push(code);
  }
  orderMarks(codes);
  return codes;
}

function orderMarks(codes: number[]): void {
  for (let start = 0; start < codes.length; start++) {
    let end = start;
    while (combiningClass(codes[end]) !== 0) end++;
    if (end - start > 1) {
      const marks = codes.slice(start, end).sort((a, b) => combiningClass(a) - combiningClass(b));
      for (const mark of marks) codes[start++] = mark;
    }
    start = end;
  }
}

/** Uses up `second` if it comes next. A mark may also be reached across marks of a lower class. */
function takeSecond(codes: number[], start: number, second: number): boolean {
  let i = start;
  while (combiningClass(codes[i]) !== 0 && combiningClass(codes[i]) < combiningClass(second)) i++;
  if (codes[i] !== second) return false;
  codes[i] = CONTRACTED;
  return true;
}

function combiningClass(code: number | undefined): number {
  return code === undefined ? 0 : (findCharacter(code)?.combiningClass ?? 0);
}
