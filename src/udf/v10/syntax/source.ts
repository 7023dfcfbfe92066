/** A text of FQL, under the name that diagnostics give it, such as `*query*` or `*udf:login*`. */
export interface Source {
  readonly name: string;
  readonly text: string;
}

export const QUERY_SOURCE_NAME = "*query*";

/** Stands in the text of a query for a value of its template. No other source may hold a NUL. */
export const PLACEHOLDER = "\0value>";

/** A stretch of a source, in UTF-16 units. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export function joinSpans({ source, start }: Span, { end }: Span): Span {
  return { source, start, end };
}

export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end);
}

/** Whether either end of `inner` touches `outer`. */
export function touches(outer: Span, inner: Span): boolean {
  const within = (offset: number): boolean => offset >= outer.start && offset <= outer.end;
  return outer.source === inner.source && (within(inner.start) || within(inner.end));
}

const lineStarts = new WeakMap<Source, number[]>();

/** The number of the line that holds an offset, counted from 1, and the offset at which that line starts. */
export function lineAt(source: Source, offset: number): { line: number; start: number } {
  let starts = lineStarts.get(source);
  if (!starts) {
    starts = [0];
    for (let at = -1; (at = source.text.indexOf("\n", at + 1)) >= 0;) starts.push(at + 1);
    lineStarts.set(source, starts);
  }
  let low = 0;
  for (let high = starts.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle;
  }
  return { line: low + 1, start: starts[low] ?? 0 };
}
