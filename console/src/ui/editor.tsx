import CodeMirror from "codemirror";
import { type ReactNode, useEffect, useRef } from "react";
import { TextError } from "../fql/build";
import { completeFunction, type Mode } from "./modes";

export interface Mark {
  readonly message: string;
  /** Both count from 1. */
  readonly line?: number;
  readonly column?: number;
}

interface Props {
  readonly label: string;
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly mode?: Mode;
  readonly placeholder?: string;
  /** Faults, shown at their lines until the text changes. */
  readonly marks?: readonly Mark[] | Error;
  /** On Ctrl-Enter or Cmd-Enter. */
  readonly onSubmit?: () => void;
  /** On Up in the first line or Down in the last. It returns whether it put in another text. */
  readonly onRecall?: (step: -1 | 1) => boolean;
  /** It takes the focus, with the cursor at the end of this line, which counts from 1. */
  readonly startLine?: number;
}

/** Tab is left to move the focus, and lines indent themselves. */
export function Editor(props: Props): ReactNode {
  const { label, value, mode = "fql", placeholder = "", marks, startLine } = props;
  const frame = useRef<HTMLDivElement>(null);
  const editor = useRef<CodeMirror.Editor>(null);
  const latest = useRef(props);
  useEffect(() => {
    latest.current = props;
  });

  useEffect(() => {
    const container = frame.current;
    if (!container) return;
    const recall = (step: -1 | 1, line: number): typeof CodeMirror.Pass | undefined =>
      made.getCursor().line === line && latest.current.onRecall?.(step) ? undefined : CodeMirror.Pass;
    const made: CodeMirror.Editor = CodeMirror(container, {
      value: latest.current.value,
      mode,
      theme: "rewild",
      lineNumbers: true,
      lineWrapping: true,
      matchBrackets: true,
      autoCloseBrackets: true,
      screenReaderLabel: label,
      extraKeys: {
        Tab: false,
        "Shift-Tab": false,
        Esc: false,
        "Ctrl-Enter": () => latest.current.onSubmit?.(),
        "Cmd-Enter": () => latest.current.onSubmit?.(),
        "Ctrl-Space": mode === "fql" && (() => made.showHint({ hint: completeFunction, container })),
        Up: () => recall(-1, 0),
        Down: () => recall(1, made.lastLine()),
      },
    });
    made.on("change", (_, { origin }) => origin !== "setValue" && latest.current.onChange(made.getValue()));
    const resizes = new ResizeObserver(() => made.refresh());
    resizes.observe(container);
    if (startLine !== undefined) {
      made.focus();
      made.setCursor(startLine - 1, Infinity);
    }
    editor.current = made;
    return () => {
      resizes.disconnect();
      container.replaceChildren();
    };
  }, [label, mode, startLine]);

  useEffect(() => {
    const current = editor.current;
    current?.setOption("placeholder", placeholder);
    if (!current || current.getValue() === value) return;
    current.setValue(value);
    if (latest.current.onRecall) current.execCommand("goDocEnd");
  }, [value, placeholder]);

  useEffect(() => (editor.current ? showMarks(editor.current, marksOf(marks)) : undefined), [marks]);

  return <div ref={frame} className="editor" />;
}

function marksOf(marks: Props["marks"] = []): readonly Mark[] {
  if (marks instanceof TextError) return [{ message: marks.reason, line: marks.line, column: marks.column }];
  return marks instanceof Error ? [] : marks;
}

/** Returns what takes them away again. */
function showMarks(editor: CodeMirror.Editor, marks: readonly Mark[]): () => void {
  const shown = marks.flatMap(({ message, line, column = 1 }) => {
    if (line === undefined || line > editor.lineCount()) return [];
    const from = { line: line - 1, ch: column - 1 };
    const length = /^@?\w+/.exec(editor.getLine(from.line).slice(from.ch))?.[0].length ?? 1;
    const note = Object.assign(document.createElement("div"), {
      className: "fault-note",
      textContent: message,
    });
    return [
      editor.markText(from, { line: from.line, ch: from.ch + length }, { className: "fault" }),
      editor.addLineWidget(from.line, note),
    ];
  });
  const first = marks[0]?.line;
  if (first !== undefined) editor.scrollIntoView({ line: first - 1, ch: 0 }, 80);
  const clear = (): void => {
    editor.off("change", clear);
    for (const each of shown.splice(0)) each.clear();
  };
  editor.on("change", clear);
  return clear;
}
