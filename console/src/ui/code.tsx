import CodeMirror from "codemirror";
import { type ReactNode, useMemo } from "react";
import type { Mode } from "./modes";
import "./modes";

/** Longer texts are shown plain, since each token takes an element. */
const MAX_HIGHLIGHTED = 100_000;

export function Code({ text, mode = "fql" }: { text: string; mode?: Mode }): ReactNode {
  const tokens = useMemo(() => {
    if (text.length > MAX_HIGHLIGHTED) return text;
    const spans: ReactNode[] = [];
    CodeMirror.runMode(text, mode, (token, style) => {
      spans.push(
        style ? (
          <span key={spans.length} className={`cm-${style}`}>
            {token}
          </span>
        ) : (
          token
        ),
      );
    });
    return spans;
  }, [text, mode]);
  return <pre className="code">{tokens}</pre>;
}
