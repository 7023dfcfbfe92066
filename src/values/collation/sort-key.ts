import { ByteSink } from "../byte-sink";

const ASCII_ORDER = "\t\n\v\f\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz";

/** Appends a prefix-free key that sorts by letters, then case, then UTF-8 bytes. */
export function writeSortKey(sink: ByteSink, text: string): void {
  const cases: number[] = [];
  for (const character of text) {
    const code = character.codePointAt(0) ?? 0;
    const upper = code >= 0x41 && code <= 0x5a;
    const rank = ASCII_ORDER.indexOf(upper ? String.fromCharCode(code + 0x20) : character);
    if (rank >= 0) sink.byte(rank + 1);
    else sink.integer(0xf0000000 | code, 4);
    cases.push(upper ? 1 : 0);
  }
  sink.byte(0);
  for (const weight of cases) sink.byte(weight);
  sink.delimitedText(text);
}

/** The order of `writeSortKey`. */
export function compareStrings(a: string, b: string): number {
  const [left, right] = [new ByteSink(), new ByteSink()];
  writeSortKey(left, a);
  writeSortKey(right, b);
  return left.view().compare(right.view());
}
