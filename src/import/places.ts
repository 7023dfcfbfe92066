import { lineAt, type Source, type Span } from "../udf/v10/syntax/source";

/** The character at a line and a column, both counted from 1. */
export function spanAt(source: Source, { line, column }: { line: number; column: number }): Span {
  let [low, high] = [0, source.text.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (lineAt(source, middle).line < line) low = middle + 1;
    else high = middle;
  }
  const start = low + column - 1;
  return { source, start, end: start + 1 };
}

/** Such as `roles.fql:3:1`. */
export function showPlace({ source, start }: Span): string {
  const line = lineAt(source, start);
  return `${source.name}:${line.line}:${start - line.start + 1}`;
}
