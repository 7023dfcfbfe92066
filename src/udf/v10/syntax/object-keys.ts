import { error, hint } from "./diagnostics";
import type { Name, Statement } from "./nodes";
import type { Scanner } from "./scanner";

/** The key that a string stands for. Anything else before a colon is a fault. */
export function keyOf(scanner: Scanner, key: Statement | undefined): Name {
  if (key?.kind === "literal" && typeof key.value === "string") return { text: key.value, span: key.span };
  const inner = key?.kind === "template" ? key.parts.find((part) => typeof part !== "string") : undefined;
  if (!key || !inner) return scanner.expected("`}`");
  const start = scanner.text.lastIndexOf("#{", inner.span.start - 2);
  return scanner.fail(
    error(
      "Object keys do not support interpolation",
      inner.span,
      {
        ...hint("Add a backslash to ignore the interpolation", scanner.spanFrom(start, start)),
        suggestion: "\\",
      },
      hint("Use Object.fromEntries if you need a dynamic key", key.span),
    ),
  );
}
