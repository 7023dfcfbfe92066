import { GraphQLError, GraphQLScalarType, Kind, type ValueNode } from "graphql";
import { formatDouble, quoted } from "../values/json";
import { formatDate, formatTime } from "../values/time";
import { CONVERSIONS } from "../values/typed";
import { parseLong, type Value } from "../values/value";

/** How a scalar type passes between JSON and Fauna's values. Both directions give undefined for a misfit. */
export interface Scalar {
  /** What to tell a caller whose input does not fit. */
  readonly expected: string;
  readonly read: (input: Value) => Value | undefined;
  /** The JSON text of a stored value. */
  readonly write: (stored: Value) => string | undefined;
}

/** Some JSON writers spell every number as a double, so an input without a fraction counts as an integer. */
function wholeNumber(input: Value): Value {
  return typeof input === "number" && Number.isSafeInteger(input) ? BigInt(input) : input;
}

/** @param loosen makes a value of the type from other spellings that inputs, but not stored values, may use */
function scalar<T extends Value>(
  expected: string,
  convert: (value: Value) => T | undefined,
  print: (value: T) => string,
  loosen = (input: Value): Value => input,
): Scalar {
  return {
    expected,
    read: (input) => convert(loosen(input)),
    write(stored) {
      const value = convert(stored);
      return value === undefined ? undefined : print(value);
    },
  };
}

export const SCALARS = {
  String: scalar("String value expected", CONVERSIONS.String, quoted),
  Boolean: scalar("Boolean value expected", CONVERSIONS.Boolean, String),
  Int: scalar("Int value expected", CONVERSIONS.Int, String, wholeNumber),
  Float: scalar("Float or Int value expected", CONVERSIONS.Float, formatDouble),
  ID: scalar("String or Int value expected", CONVERSIONS.ID, quoted),
  Long: scalar("Long value expected", CONVERSIONS.Long, String, (input) =>
    typeof input === "string" ? (parseLong(input) ?? input) : wholeNumber(input),
  ),
  Date: scalar("Date value expected", CONVERSIONS.Date, (date) => `"${formatDate(date)}"`),
  Time: scalar("Time value expected", CONVERSIONS.Time, (time) => `"${formatTime(time)}"`),
} as const;

/** An import accepts no other scalars. */
export function scalarNamed(name: string): Scalar {
  return SCALARS[name as keyof typeof SCALARS];
}

/** The value that a scalar literal spells, as the same token would read in JSON. */
export function scalarLiteral(node: ValueNode): Value | undefined {
  switch (node.kind) {
    case Kind.INT: {
      const integer = parseLong(node.value);
      return integer ?? Number(node.value);
    }
    case Kind.FLOAT:
      return Number(node.value);
    case Kind.STRING:
    case Kind.BOOLEAN:
      return node.value;
    default:
      return undefined;
  }
}

/** graphql-js needs these only to check literals and to print default values. */
function scalarType(name: "Long" | "Date" | "Time", description?: string): GraphQLScalarType {
  const { expected, read, write } = SCALARS[name];
  return new GraphQLScalarType({
    name,
    description,
    parseValue: (value) => value,
    parseLiteral(node) {
      const value = read(scalarLiteral(node) ?? null);
      if (value === undefined) throw new GraphQLError(expected, { nodes: node });
      return value;
    },
    serialize(value) {
      if (typeof value === "bigint" && !Number.isSafeInteger(Number(value))) return String(value);
      return JSON.parse(write(value as Value) ?? "null") as unknown;
    },
  });
}

export const DateScalar = scalarType("Date");
export const TimeScalar = scalarType("Time");
export const LongScalar = scalarType(
  "Long",
  "The `Long` scalar type represents non-fractional signed whole numeric values. " +
    "Long can represent values between -(2^63) and 2^63 - 1.",
);
