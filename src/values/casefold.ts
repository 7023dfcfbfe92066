export type NormalForm = "NFC" | "NFD" | "NFKC" | "NFKD";

const LONGEST_RUN = 256;
// The two halfwidth sound marks are letters that decompose into marks.
const MARKS = new RegExp(String.raw`[\p{M}\uff9e\uff9f]{1,${LONGEST_RUN}}`, "gu");

/**
 * As `text.normalize(form)`. That sorts each run of combining marks in quadratic time, so a run far longer than
 * any script needs is sorted a piece at a time.
 */
export function normalize(text: string, form: NormalForm): string {
  let result = "";
  let start = 0;
  if (text.length > LONGEST_RUN) {
    for (const { 0: run, index } of text.matchAll(MARKS)) {
      if (run.length < LONGEST_RUN) continue;
      result += text.slice(start, index + run.length).normalize(form);
      start = index + run.length;
    }
  }
  return result + text.slice(start).normalize(form);
}

const BEYOND_ASCII = /[\u0080-\uffff]/;
/** `replace` gathers all of its matches first, so long text is given to it in blocks. */
const BLOCK = /.{1,4096}/gsu;
const CHANGING = /\p{Changes_When_NFKC_Casefolded}/gu;

/** Unicode's NFKC_Casefold: text that differs only in case or in presentation folds to the same string. */
export function casefold(text: string): string {
  // Lower case does most of the work, and much faster.
  const lower = text.toLowerCase();
  if (!BEYOND_ASCII.test(lower)) return lower;
  const folded = lower.replace(BLOCK, (block) => block.replace(CHANGING, foldingOf));
  return normalize(folded, "NFC");
}

/** Only some 11,000 characters change, which bounds it. */
const foldings = new Map<string, string>();

function foldingOf(character: string): string {
  let folding = foldings.get(character);
  if (folding === undefined) foldings.set(character, (folding = fold(character)));
  return folding;
}

function fold(character: string): string {
  if (/\p{Default_Ignorable_Code_Point}/u.test(character)) return "";
  const decomposed = character.normalize("NFKD");
  if (decomposed !== character) return casefold(decomposed);
  // Cherokee had only capitals at first, so it folds to them.
  if (/\p{Script=Cherokee}/u.test(character)) return character.toUpperCase();
  // Going through upper case folds ß to ss and ς to σ.
  return character.toUpperCase().toLowerCase();
}
