/**
 * The order of strings: by letters, then accents, then case, then UTF-8 bytes. It comes from a fixed table, so
 * it is the same on every version of Node. A key is stored, and is laid out as
 *
 *     letters 00 accents 00 cases tie-break
 *
 * "Plain" text is ASCII without ignored control characters. The first three levels spell it out in full, so
 * its tie-break is a single byte.
 */
import { ByteSink } from "../byte-sink";
import { caseOf, type Element, findCharacter, isAccent, weightOf } from "./characters";
import { leadingLetter, toElements } from "./elements";

const END_OF_LEVEL = 0x00;

/** How a text's bytes compare with those of the plain text that it ties with. It also ends the cases. */
const enum TieBreak {
  BeforePlain = 0x00,
  Plain = 0x01,
  AfterPlain = 0x02,
}

/** A run of n default weights is the byte `RUN_BASE - n`: above the tie-breaks, and below every weight. */
const RUN_BASE = 0x40;
const LONGEST_RUN = RUN_BASE - TieBreak.AfterPlain - 1;

/** The one element of each plain character, and 0 for the rest of ASCII. */
const PLAIN_ELEMENTS = Int32Array.from({ length: 0x80 }, (_, code) => findCharacter(code)?.elements[0] ?? 0);
const PLAIN_CHARACTERS = new Map(
  Array.from(PLAIN_ELEMENTS, (element, code) => [element, String.fromCharCode(code)]),
);

/** Appends a prefix-free key. Different strings have different keys. */
export function writeSortKey(sink: ByteSink, text: string): void {
  if (tryWritePlain(sink, text)) return;
  const elements = toElements(text);
  for (const element of elements) if (!isAccent(element)) writeLetter(sink, weightOf(element));
  sink.byte(END_OF_LEVEL);
  writeLevel(sink, elements, accentByte);
  sink.byte(END_OF_LEVEL);
  writeLevel(sink, elements, caseByte);
  sink.byte(isBeforePlain(text, elements) ? TieBreak.BeforePlain : TieBreak.AfterPlain);
  sink.delimitedText(text);
}

/** The order of `writeSortKey`, as -1, 0 or 1. It builds the keys only where a glance cannot tell. */
export function compareStrings(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  let i = 0;
  while (i < shared && a.charCodeAt(i) === b.charCodeAt(i)) i++;

  let caseOrder = 0;
  for (; i < shared; i++) {
    const left = plainElement(a, i);
    const right = plainElement(b, i);
    if (left === 0 || right === 0) break;
    if (weightOf(left) !== weightOf(right)) return Math.sign(left - right);
    caseOrder ||= Math.sign(left - right);
  }
  if (i === a.length && i === b.length) return caseOrder;

  const left = i < a.length ? leadingLetter(a.charCodeAt(i)) : -1;
  const right = i < b.length ? leadingLetter(b.charCodeAt(i)) : -1;
  if (left !== 0 && right !== 0 && left !== right) return Math.sign(left - right);
  return sortKey(a).compare(sortKey(b));
}

function sortKey(text: string): Buffer {
  const sink = new ByteSink();
  writeSortKey(sink, text);
  return sink.view();
}

function plainElement(text: string, index: number): Element {
  const code = text.charCodeAt(index);
  return code < 0x80 ? (PLAIN_ELEMENTS[code] ?? 0) : 0;
}

/** Writes the key of plain text, and nothing for any other. */
function tryWritePlain(sink: ByteSink, text: string): boolean {
  const start = sink.length;
  let casedLength = 0;
  for (let i = 0; i < text.length; i++) {
    const element = plainElement(text, i);
    if (element === 0) {
      sink.length = start;
      return false;
    }
    sink.byte(weightOf(element) >> 8);
    if (caseOf(element) !== 0) casedLength = i + 1;
  }
  sink.byte(END_OF_LEVEL);
  sink.byte(END_OF_LEVEL);
  for (let i = 0, run = 0; i < casedLength; i++)
    run = writeWeight(sink, caseByte(plainElement(text, i)), run);
  sink.byte(TieBreak.Plain);
  return true;
}

/** One byte for ASCII's letters, two for the table's others, three for unlisted ones. The first tells which. */
function writeLetter(sink: ByteSink, weight: number): void {
  if (weight > 0xffff) sink.integer(weight, 3);
  else if ((weight & 0xff) === 0) sink.byte(weight >> 8);
  else sink.integer(weight, 2);
}

function accentByte(element: Element): number {
  return isAccent(element) ? weightOf(element) : 0;
}

function caseByte(element: Element): number {
  return caseOf(element) === 0 ? 0 : RUN_BASE + caseOf(element);
}

function writeLevel(
  sink: ByteSink,
  elements: readonly Element[],
  toByte: (element: Element) => number,
): void {
  let run = 0;
  for (const element of elements) run = writeWeight(sink, toByte(element), run);
}

/**
 * Adds a weight to a level, given how many defaults (zeros) wait before it, and returns how many wait now.
 * The default is the lowest weight, so a longer run sorts first and the last run can be left out.
 */
function writeWeight(sink: ByteSink, weight: number, run: number): number {
  if (weight === 0) return run + 1;
  for (; run > 0; run -= LONGEST_RUN) sink.byte(RUN_BASE - Math.min(run, LONGEST_RUN));
  sink.byte(weight);
  return 0;
}

/** Whether some plain text has the same elements as `text`, and greater bytes. */
function isBeforePlain(text: string, elements: readonly Element[]): boolean {
  if (!elements.every((element) => PLAIN_CHARACTERS.has(element))) return false;
  return text < elements.map((element) => PLAIN_CHARACTERS.get(element)).join("");
}
