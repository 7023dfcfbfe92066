export interface Location {
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1, in UTF-16 units. */
  readonly column: number;
  /** The whole line, to show beside a message. It is the user's text, unescaped. */
  readonly lineText: string;
}

export class Source {
  private readonly lineStarts = [0];

  constructor(
    private readonly text: string,
    private readonly firstLine: number,
  ) {
    for (const end of text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(end.index + end[0].length);
  }

  locate(offset: number): Location {
    const { lineStarts } = this;
    let low = 0;
    for (let high = lineStarts.length - 1; low < high;) {
      const middle = Math.ceil((low + high) / 2);
      if ((lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const start = lineStarts[low] ?? 0;
    const lineText = this.text.slice(start, lineStarts[low + 1]).trimEnd();
    return { line: this.firstLine + low, column: offset - start + 1, lineText };
  }
}

/** It names its source because a shell's `const` outlives the entry that defined it. */
export interface Place {
  readonly source: Source;
  readonly offset: number;
}

export function shift({ source, offset }: Place, by: number): Place {
  return { source, offset: offset + by };
}

export function locate({ source, offset }: Place): Location {
  return source.locate(offset);
}

/** The text is not FQL. The message gives the cause and leaves the position to `location`. */
export class FqlSyntaxError extends Error {
  override readonly name = "FqlSyntaxError";
  readonly location: Location;

  constructor(message: string, place: Place) {
    super(message);
    this.location = locate(place);
  }
}
