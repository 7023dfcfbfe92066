import { type Meter, spendOn, TextBuilder } from "./limits";

/** As ICU does it: in each word the first letter, number or symbol takes title case, and the rest lower case. */
export function titleCase(meter: Meter, text: string): string {
  const result = new TextBuilder(meter);
  for (const word of wordsOf(meter, text)) result.add(titleWord(word));
  return result.toString();
}

const WINDOW = 256;
/** Where a word ends depends on what follows it, so an end this near the window's edge is not trusted. */
const MARGIN = 32;

let segmenter: Intl.Segmenter | undefined;

/** The words and what lies between them. Each segment costs V8 a copy of its whole input, so that is kept short. */
function* wordsOf(meter: Meter, text: string): Generator<string> {
  segmenter ??= new Intl.Segmenter("en", { granularity: "word" });
  for (let start = 0, size = WINDOW; start < text.length;) {
    // Versions of ICU differ on whether a colon can stand inside a word. Here it never does.
    const window = text.slice(start, start + size).replace(/[:\ufe55\uff1a]/g, "!");
    const trusted = start + size < text.length ? size - MARGIN : size;
    let taken = 0;
    for (const { segment } of segmenter.segment(window)) {
      spendOn(meter, window);
      if (taken >= WINDOW || taken + segment.length > trusted) break;
      yield text.slice(start + taken, start + taken + segment.length);
      taken += segment.length;
    }
    start += taken;
    size = taken === 0 ? size * 2 : WINDOW;
  }
}

const INITIAL = /[\p{Cased}\p{Lo}\p{N}\p{S}\p{Co}](?<!\p{M})/u;

function titleWord(word: string): string {
  const found = INITIAL.exec(word);
  if (!found) return word;
  const [initial] = found;
  // The initial is lowered along with the rest because a final sigma depends on it.
  const rest = word.slice(found.index).toLowerCase().slice(initial.toLowerCase().length);
  return word.slice(0, found.index) + titleLetter(initial) + rest;
}

const DIGRAPHS: Partial<Record<string, string>> = { Ǆ: "ǅ", Ǉ: "ǈ", Ǌ: "ǋ", Ǳ: "ǲ" };
const IOTA_SUBSCRIPT = "\u0345";

/** JavaScript has no title case, but it follows from upper case. */
function titleLetter(letter: string): string {
  if (!/\p{Changes_When_Titlecased}/u.test(letter)) return letter;
  const upper = letter.toUpperCase();
  if (upper.length === 1) return DIGRAPHS[upper] ?? upper;
  if (letter.normalize("NFD").endsWith(IOTA_SUBSCRIPT)) {
    const parts = upper.slice(0, -1) + IOTA_SUBSCRIPT;
    const composed = parts.normalize("NFC");
    return composed.length === 1 ? composed : parts;
  }
  return upper.replace(/(?<=\p{Lu})\p{Lu}/gu, (later) => later.toLowerCase());
}
