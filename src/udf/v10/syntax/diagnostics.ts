import { lineAt, type Span } from "./source";

/** Something to tell the author about a place in a source. */
export interface Diagnostic {
  /** A frame of a stack trace has none. */
  readonly label: "error" | "info" | "hint" | "cause" | "trace" | "";
  readonly message: string;
  readonly span: Span | undefined;
  /** Follows the underline. */
  readonly annotation?: string;
  /** Text to insert at the start of the span. */
  readonly suggestion?: string;
  readonly notes?: readonly Diagnostic[];
}

export function error(message: string, span: Span | undefined, ...notes: Diagnostic[]): Diagnostic {
  return { label: "error", message, span, notes };
}

export function hint(message: string, span: Span): Diagnostic {
  return { label: "hint", message, span };
}

/** The source cannot be run. */
export class InvalidSource extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics[0]?.message);
  }
}

/** The message, the place, and an excerpt with the span underlined; then the same for each note. */
export function renderDiagnostic(diagnostic: Diagnostic): string {
  const notes = (diagnostic.notes ?? []).map((note) => render(note, diagnostic.span));
  return [render(diagnostic, undefined), ...notes].join("\n");
}

function render(
  { label, message, span, annotation, suggestion }: Diagnostic,
  parent: Span | undefined,
): string {
  const lines = label ? [`${label}:${message && ` ${message}`}`] : [];
  if (!span) return lines.join("");
  const shown = withinText(suggestion === undefined ? span : withInsertion(span, suggestion));
  const { line, start } = lineAt(shown.source, shown.start);
  if (parent?.source !== span.source || lineAt(parent.source, parent.start).line !== line)
    lines.push(`at ${span.source.name}:${line}:${shown.start - start + 1}`);
  return [...lines, excerpt(shown, suggestion === undefined ? "^" : "+", annotation)].join("\n");
}

function withInsertion({ source: { name, text }, start }: Span, insertion: string): Span {
  const source = { name, text: text.slice(0, start) + insertion + text.slice(start) };
  return { source, start, end: start + insertion.length };
}

/** A fault in the white space at the end is shown right after the last character. */
function withinText(span: Span): Span {
  const excess = span.start - span.source.text.trimEnd().length;
  return excess > 0 ? { source: span.source, start: span.start - excess, end: span.end - excess } : span;
}

/** Generated queries can be one enormous line, or have a call that runs over thousands. */
const MAX_WIDTH = 1000;
const MAX_LINES = 100;

type Row = readonly [number: string, gutter: string, text: string];

function excerpt({ source, start, end }: Span, underline: string, annotation = ""): string {
  const text = source.text.trimEnd();
  const lineEnd = (offset: number): number => text.indexOf("\n", offset) + 1 || text.length;
  const first = lineAt(source, start);
  const from = start - first.start < MAX_WIDTH ? first.start : start - MAX_WIDTH / 10;
  const show = (offset: number): string =>
    text.slice(offset, Math.min(lineEnd(offset), offset + MAX_WIDTH)).replaceAll("\0", "<");
  const indent = start - from;
  const rows: Row[] = [[String(first.line), "", show(from)]];
  let next = lineEnd(start);
  if (end <= next || next === text.length) {
    const marks = underline.repeat(Math.min(end - start, MAX_WIDTH - indent));
    rows.push(["", "", `${" ".repeat(indent)}${marks} ${annotation}`]);
  } else {
    rows.push(["", " _", "_".repeat(indent) + underline]);
    let last = next;
    for (; next < Math.min(end, text.length) && rows.length <= MAX_LINES; next = lineEnd(next)) {
      rows.push([String(first.line + rows.length - 1), "| ", show(next)]);
      last = next;
    }
    rows.push(["", "|_", `${"_".repeat(Math.min(end - last, MAX_WIDTH) - 1)}^`]);
  }
  return layOut([["", "", ""], ...rows, ["", "", ""]]);
}

function layOut(rows: readonly Row[]): string {
  const numberWidth = Math.max(...rows.map(([number]) => number.length));
  const gutterWidth = Math.max(...rows.map(([, gutter]) => gutter.length));
  return rows
    .map(([number, gutter, text]) =>
      `${number.padStart(numberWidth)} | ${gutter.padStart(gutterWidth)}${text}`.trimEnd(),
    )
    .join("\n");
}
