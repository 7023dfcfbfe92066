/**
 * Reads the collation table, a page at a time as text needs it.
 *
 * A page has one entry for each code point, between spaces, with every number in hexadecimal:
 *
 * | Entry        | Meaning                                                                    |
 * | ------------ | -------------------------------------------------------------------------- |
 * | (empty)      | Not listed: sorts after all that is, by code point                         |
 * | `-`          | Ignored, except to break a tie                                             |
 * | `6400.6,42`  | Its elements, each a weight and, after a dot, a case other than 0          |
 * | `42@9`       | The same for a combining mark, then the rank of its combining class        |
 * | `=65,301`    | The code points of its canonical decomposition                             |
 * | `+5`         | Five entries, each with a weight one above the entry before                |
 */
import { CONTRACTIONS, PAGES } from "./table";

/**
 * A weight, shifted left, and a case: 0 for lower case, and more for capitals, ligatures and other variants.
 * A weight of one byte is an accent. Any other is a letter, in the wide sense that includes digits and symbols.
 */
export type Element = number;

export interface Character {
  /** Empty if it has a decomposition. */
  readonly elements: readonly Element[];
  readonly decomposition: readonly number[] | undefined;
  /** Adjacent marks are put in this order. 0 for a character that stays where it is. */
  readonly combiningClass: number;
  /** The elements that replace its own and those of `second`, when that follows. */
  readonly contraction: { readonly second: number; readonly elements: readonly Element[] } | undefined;
}

const CASE_BITS = 5;
const PAGE_SIZE = 128;
const FIRST_UNLISTED_WEIGHT = 0xef0000;

const pages = new Array<readonly (Character | undefined)[] | undefined>(0x110000 / PAGE_SIZE);

export function weightOf(element: Element): number {
  return element >> CASE_BITS;
}

export function caseOf(element: Element): number {
  return element & ((1 << CASE_BITS) - 1);
}

export function isAccent(element: Element): boolean {
  return weightOf(element) <= 0xff;
}

export function unlistedElement(code: number): Element {
  return toElement(FIRST_UNLISTED_WEIGHT + code, 0);
}

export function findCharacter(code: number): Character | undefined {
  const offset = code % PAGE_SIZE;
  const page = (pages[(code - offset) / PAGE_SIZE] ??= parsePage(code - offset));
  return page[offset];
}

function toElement(weight: number, caseWeight: number): Element {
  return (weight << CASE_BITS) | caseWeight;
}

function parsePage(start: number): (Character | undefined)[] {
  const page: (Character | undefined)[] = [];
  const add = (elements: Element[], combiningClass = 0, decomposition?: number[]): void => {
    page.push({ elements, decomposition, combiningClass, contraction: findContraction(start + page.length) });
  };
  for (const entry of PAGES[start]?.split(" ") ?? []) {
    if (entry === "") {
      page.push(undefined);
    } else if (entry.startsWith("=")) {
      add([], 0, entry.slice(1).split(",").map(parseHex));
    } else if (entry.startsWith("+")) {
      const previous = page.at(-1)?.elements[0] ?? 0;
      for (let step = 1; step <= parseHex(entry); step++) add([previous + toElement(step, 0)]);
    } else {
      const [elements = "", combiningClass = "0"] = entry.split("@");
      add(parseElements(elements), parseHex(combiningClass));
    }
  }
  return page;
}

function findContraction(code: number): Character["contraction"] {
  const found = CONTRACTIONS.find((contraction) => contraction[0] === code);
  return found && { second: found[1], elements: parseElements(found[2]) };
}

function parseElements(text: string): Element[] {
  if (text === "-") return [];
  return text.split(",").map((element) => {
    const [weight = "", caseWeight = "0"] = element.split(".");
    return toElement(parseHex(weight), parseHex(caseWeight));
  });
}

function parseHex(text: string): number {
  return parseInt(text, 16);
}
