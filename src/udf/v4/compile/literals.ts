import { parseDate, parseFqlTime } from "../../../values/time";
import {
  Bytes,
  type Fields,
  fields,
  isArray,
  isFields,
  Lambda,
  Uuid,
  type Value,
} from "../../../values/value";
import { OLDEST_LAMBDA_VERSION, parseApiVersion } from "../api-version";
import { PURE } from "../context";
import { anchor, FqlFailure, type Path } from "../failure";
import { compileLambda, isLambdaSyntax } from "./lambdas";
import { type Compiler, constant, type Node } from "./node";
import { resolveRefLiteral } from "./ref-literals";
import { reprint, unwrapMembers } from "./reprint";
import { syntaxError } from "./syntax-errors";

/** Values that JSON lacks, written as an object with one key that starts with `@`. */

type Literal = (compiler: Compiler, content: Value, path: Path) => Node;

function fromText(noun: string, parse: (text: string) => Value | undefined): Literal {
  return (_compiler, content, path) => {
    const value = typeof content === "string" ? parse(content) : undefined;
    if (value === undefined) throw syntaxError(`Invalid ${noun}.`, path);
    return constant(value);
  };
}

function parseBytes(text: string): Bytes | undefined {
  return /^[\w+/-]*={0,2}$/.test(text) ? new Bytes(Buffer.from(text, "base64")) : undefined;
}

const refLiteral: Literal = (_compiler, content, path) => ({
  effect: PURE,
  run(context) {
    try {
      return resolveRefLiteral(context, content);
    } catch (error) {
      // Fauna read refs while parsing, so all their faults have the code of a syntax error.
      const failure = anchor(error, path);
      throw failure instanceof FqlFailure ? failure.asSyntaxError() : failure;
    }
  },
});

function withoutVersion(members: Fields): Fields {
  return new Map([...members].filter(([key]) => key !== "api_version"));
}

const queryLiteral: Literal = (compiler, content, path) => {
  const given = isFields(content) ? (content.get("api_version") ?? OLDEST_LAMBDA_VERSION) : undefined;
  const version = typeof given === "string" ? parseApiVersion(given) : undefined;
  const source = isFields(content) && withoutVersion(content);
  if (!version || !isLambdaSyntax(source)) throw syntaxError("Invalid lambda.", path);
  compileLambda(compiler.fresh(version), source, path);
  return constant(
    new Lambda(
      version,
      fields({ lambda: source.get("lambda"), expr: reprint(source.get("expr") ?? null, version) }),
    ),
  );
};

const SET_FORMS = [
  "match",
  "singleton",
  "events",
  "documents",
  "union",
  "intersection",
  "difference",
  "distinct",
  "reverse",
  "range",
  "join",
  "filter",
];

/** A set is written as the call that makes it, but with values for its arguments. */
const setLiteral: Literal = (compiler, content, path) => {
  if (!isFields(content) || !SET_FORMS.some((key) => content.has(key)))
    throw syntaxError("Invalid set.", path);
  const call = new Map<string, Value>(content.has("range") ? fields({ from: [], to: [] }) : []);
  for (const [key, member] of content) {
    if (isFields(member) && member.has("lambda")) call.set(key, withoutVersion(member));
    else if (key === "events" && isFields(member) && !isLiteral(member))
      call.set(key, fields({ "@set": member }));
    else call.set(key, quoted(member));
  }
  return compiler.fresh(compiler.version).compile(call, path);
};

export const LITERALS: ReadonlyMap<string, Literal> = new Map([
  ["@ref", refLiteral],
  ["@set", setLiteral],
  ["@query", queryLiteral],
  ["@ts", fromText("time", parseFqlTime)],
  ["@date", fromText("date", parseDate)],
  ["@bytes", fromText("bytes", parseBytes)],
  ["@uuid", fromText("UUID", (text) => Uuid.parse(text))],
]);

function isLiteral(wire: Fields): boolean {
  const [key = ""] = wire.keys();
  return wire.size === 1 && LITERALS.has(key);
}

/** The expression for JSON in which objects are data rather than calls, as in a response. */
export function quoted(json: Value): Value {
  if (isArray(json)) return json.map(quoted);
  if (!isFields(json) || isLiteral(json)) return json;
  const members = new Map([...unwrapMembers(json)].map(([key, member]) => [key, quoted(member)]));
  return fields({ object: fields({ "@obj": members }) });
}
