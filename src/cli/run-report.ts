import { escapeControls, printExpression, type Location, type Statement } from "../udf/v4/text";
import { isArray, valueAt, type Value } from "../values/value";

/** Failures as `file:line:column: code: cause`, which editors can follow, with the line below. */

const EXCERPT_WIDTH = 100;

/** @param file left out at a terminal, where the text was just typed */
export function reportAt(file: string | undefined, location: Location, message: string): string {
  const heading = [file, location.line, location.column].filter((part) => part !== undefined).join(":");
  return [escapeControls(`${heading}: ${message}`), ...excerpt(location)].join("\n");
}

export function reportErrors(
  file: string | undefined,
  statement: Statement,
  errors: readonly Value[],
): string {
  return errors
    .flatMap((error) => [
      reportAt(file, statement.locate(valueAt(error, "position")), summary(error)),
      ...details(error, "  ").map(escapeControls),
    ])
    .join("\n");
}

export function summary(error: Value): string {
  return `${asText(valueAt(error, "code"))}: ${asText(valueAt(error, "description"))}`;
}

/** The fields that were refused, and what went wrong inside a function that was called. */
function details(error: Value, indent: string): string[] {
  const failures = asList(valueAt(error, "failures")).map(
    (failure) => `${indent}field ${path(valueAt(failure, "field"))}: ${summary(failure)}`,
  );
  const causes = asList(valueAt(error, "cause")).flatMap((cause) => [
    `${indent}in the function, at ${path(valueAt(cause, "position"))}: ${summary(cause)}`,
    ...details(cause, `${indent}  `),
  ]);
  return [...failures, ...causes];
}

function excerpt({ line, column, lineText }: Location): string[] {
  const start = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const end = start + EXCERPT_WIDTH;
  const show = (until: number): string =>
    (start > 0 ? "..." : "") + escapeControls(lineText.slice(start, until).replaceAll("\t", " "));
  return [
    `  ${line} | ${show(end)}${end < lineText.length ? "..." : ""}`,
    `  ${" ".repeat(String(line).length)} | ${" ".repeat(show(column - 1).length)}^`,
  ];
}

function path(steps: Value | undefined): string {
  return asList(steps).map(asText).join(".") || "(top)";
}

function asList(value: Value | undefined): readonly Value[] {
  return isArray(value) ? value : [];
}

export function asText(value: Value | undefined): string {
  return typeof value === "string" ? value : printExpression(value ?? null);
}
