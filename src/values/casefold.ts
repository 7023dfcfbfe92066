/** Unicode's NFKC_Casefold: text that differs only in case or in presentation folds to the same string. */
export function casefold(text: string): string {
  // Going through upper case folds ß to ss and ς to σ. The dotless ı has no folding, though its upper case is I.
  return text
    .normalize("NFKC")
    .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .replace(/[^ı]+/g, (run) => run.toLowerCase().toUpperCase().toLowerCase().replaceAll("ς", "σ"))
    .normalize("NFKC");
}
