import type { Log } from "./context";
import { showPath } from "./errors";
import type { Failure } from "./failure";
import { type Diagnostic, error, renderDiagnostic } from "./syntax/diagnostics";
import { lineAt, type Span } from "./syntax/source";

/** Whether the caller may be shown the source at a span. */
export type Visibility = (span: Span) => boolean;

const MAX_FRAMES = 32;

export function diagnosticOf({ message, trace, details }: Failure, isVisible: Visibility): Diagnostic {
  const [span, ...callers] = trace.filter(isVisible).slice(0, MAX_FRAMES);
  const hints = (details.hints ?? []).filter((each) => each.span && isVisible(each.span));
  const frames = callers.map((caller, at): Diagnostic => ({
    label: at === 0 && hints.length > 0 ? "trace" : "",
    message: "",
    span: caller,
  }));
  const failures = (details.constraintFailures ?? []).map(({ paths, message: text }) => {
    const label = paths.map(showPath).join(",");
    return `\n  ${label && `${label}: `}${text.replaceAll("\n", "\n      ")}`;
  });
  const heading = failures.length === 0 ? message : `${message}\nconstraint failures:${failures.join("")}`;
  return error(heading, span, ...hints, ...frames);
}

export function summarize(
  errors: readonly Diagnostic[],
  logs: readonly Log[],
  isVisible: Visibility,
): string {
  const lines = logs.flatMap(({ message, span, showsExcerpt }) => {
    if (!span || !isVisible(span)) return [];
    if (showsExcerpt) return renderDiagnostic({ label: "info", message, span });
    return `info at ${span.source.name}:${lineAt(span.source, span.start).line}: ${message}`;
  });
  return [...errors.map(renderDiagnostic), ...lines].join("\n\n");
}
