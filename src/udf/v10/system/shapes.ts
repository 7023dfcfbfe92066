import { type Fields, isArray, isFields, Lambda, Time, type Value } from "../../../values/value";
import { providedType } from "../documents/writes";
import type { ConstraintFailure } from "../failure";
import { type Arity, accepts, describeArity } from "../values/functions";
import { error, InvalidSource, renderDiagnostic } from "../syntax/diagnostics";
import { parseLambda, parseWith } from "../syntax/parse";
import type { Source } from "../syntax/source";
import { TypeParser } from "../syntax/types";
import { compileStored } from "../compile/programs";

/** What the fields of a system document may hold. Values are checked as they would be stored. */

export type Path = readonly (string | number)[];

export interface Shape {
  /** As failures name it. */
  readonly type: string;
  readonly isOptional?: boolean;
  /** Whether the value is of this type, whatever else is wrong with it. */
  readonly fits: (value: Value) => boolean;
  /** What is wrong with a value that fits. */
  readonly check?: (value: Value, path: Path) => ConstraintFailure[];
}

export type Shapes = Readonly<Record<string, Shape>>;

export function failureAt(path: Path, message: string): ConstraintFailure {
  return { paths: [path], message };
}

export function checkShape(shape: Shape, value: Value | undefined, path: Path): ConstraintFailure[] {
  if (value === undefined)
    return shape.isOptional ? [] : [failureAt(path, `Missing required field of type ${shape.type}`)];
  if (!shape.fits(value)) return [failureAt(path, `Expected ${shape.type}, provided ${providedType(value)}`)];
  return shape.check?.(value, path) ?? [];
}

/** @param keys which members to look at */
export function checkMembers(
  shapes: Shapes,
  object: Fields,
  path: Path,
  keys: Iterable<string> = new Set([...object.keys(), ...Object.keys(shapes)]),
): ConstraintFailure[] {
  return [...keys].flatMap((key) => {
    const shape = Object.hasOwn(shapes, key) ? shapes[key] : undefined;
    if (shape) return checkShape(shape, object.get(key), [...path, key]);
    return object.has(key) ? failureAt([...path, key], "Unexpected field provided") : [];
  });
}

export const STRING: Shape = { type: "String", fits: (value) => typeof value === "string" };
export const BOOLEAN: Shape = { type: "Boolean", fits: (value) => typeof value === "boolean" };
export const LONG: Shape = { type: "Long", fits: (value) => typeof value === "bigint" };
export const TIME: Shape = { type: "Time", fits: (value) => value instanceof Time };
export const OBJECT: Shape = { type: "{ *: Any }", fits: isFields };

export function optional(shape: Shape): Shape {
  return { ...shape, type: `${shape.type} | Null`, isOptional: true };
}

/** @param fault what is wrong with a value that fits, if anything */
export function refined(
  shape: Shape,
  fault: (value: never, path: Path) => string | false | undefined,
): Shape {
  return {
    ...shape,
    check(value, path) {
      const message = fault(value as never, path);
      return message ? [failureAt(path, message)] : (shape.check?.(value, path) ?? []);
    },
  };
}

export function record(shapes: Shapes): Shape {
  const members = Object.entries(shapes).map(([key, { type }]) => `${key}: ${type}`);
  return {
    type: `{ ${members.join(", ")} }`,
    fits: isFields,
    check: (value, path) => checkMembers(shapes, value as Fields, path),
  };
}

export function arrayOf(item: Shape): Shape {
  return {
    type: `Array<${item.type}>`,
    fits: isArray,
    check: (value, path) => (value as Value[]).flatMap((each, at) => checkShape(item, each, [...path, at])),
  };
}

/** The first that fits decides. */
export function union(...shapes: Shape[]): Shape {
  return {
    type: shapes.map(({ type }) => type).join(" | "),
    fits: (value) => shapes.some((shape) => shape.fits(value)),
    check: (value, path) => shapes.find((shape) => shape.fits(value))?.check?.(value, path) ?? [],
  };
}

export function zeroOrMore(item: Shape): Shape {
  return optional(union(item, arrayOf(item)));
}

/** Why a source in the field at `path` cannot be read, or else what `read` finds wrong with it. */
export function sourceFault(
  heading: string,
  text: string,
  [field]: Path,
  read: (source: Source) => string | false,
): string | false {
  try {
    return read({ name: `*${field ?? ""}*`, text });
  } catch (thrown) {
    if (!(thrown instanceof InvalidSource)) throw thrown;
    return [heading, ...thrown.diagnostics.map(renderDiagnostic)].join("\n");
  }
}

/** The source of a function, or one of FQL v4 as it is. */
function code(fault: (source: Source) => string | false): Shape {
  return refined(
    { type: "String", fits: (value) => typeof value === "string" || value instanceof Lambda },
    (value: string | Lambda, path) =>
      typeof value === "string" && sourceFault("Unable to parse FQL source code.", value, path, fault),
  );
}

/** @param expected how many parameters it may have */
export function predicate(expected: Arity): Shape {
  return code(({ name, text }) => {
    const [count = 0] = compileStored(name, text).arity.counts;
    return (
      !accepts(expected, count) &&
      `Invalid function arity. Expected ${describeArity(expected, "argument")}, ` +
        `but the function was defined with ${count} arguments`
    );
  });
}

export const FUNCTION_BODY = code((source) => {
  const { kind, span } = parseLambda(source);
  if (kind === "shortLambda")
    throw new InvalidSource([error("Short form lambdas are not allowed here", span)]);
  compileStored(source.name, source.text);
  return false;
});

export const SIGNATURE = refined(STRING, (text: string, path) =>
  sourceFault("Failed parsing user-provided signature.", text, path, (source) => {
    parseWith(source, (parser) => new TypeParser(parser.scanner, () => parser.expression()).type());
    return false;
  }),
);
