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
  valueAt,
} from "../../../values/value";
import { type ApiVersion, lambdaVersionOf, OLDEST_LAMBDA_VERSION, parseApiVersion } from "../api-version";
import { PURE } from "../context";
import { anchor, FqlFailure, type Path, pathTo } from "../failure";
import { FqlSet } from "../sets/set";
import { compileLambda, isLambdaSyntax } from "./lambdas";
import { type Compiler, constant, type Node } from "./node";
import { parseRef, resolveRef } from "./ref-literals";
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

/** Fauna made refs and sets while parsing, so all their faults have the code of a syntax error. */
function whileParsing<T>(path: Path, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const failure = anchor(error, path);
    throw failure instanceof FqlFailure ? failure.asSyntaxError() : failure;
  }
}

const refLiteral: Literal = (_compiler, content, path) => {
  const syntax = whileParsing(path, () => parseRef(content));
  return { effect: PURE, run: (context) => whileParsing(path, () => resolveRef(context, syntax)) };
};

function withoutVersion(members: Fields): Fields {
  return new Map([...members].filter(([key]) => key !== "api_version"));
}

const queryLiteral: Literal = (outer, content, path) => {
  const given = isFields(content) ? (content.get("api_version") ?? OLDEST_LAMBDA_VERSION) : undefined;
  const version = typeof given === "string" ? parseApiVersion(given) : undefined;
  const source = isFields(content) && withoutVersion(content);
  if (!version || !isLambdaSyntax(source)) throw syntaxError("Invalid lambda.", path);
  const compiler = outer.fresh(version);
  compileLambda(compiler, source, path);
  if (compiler.scope.unbound.length > 0) throw syntaxError("Invalid lambda.", path);
  const expr = reprint(compiler, source.get("expr") ?? null);
  return constant(new Lambda(lambdaVersionOf(version), fields({ lambda: source.get("lambda"), expr })));
};

/** Each with its keys in alphabetical order. */
const SET_FORMS = [
  "match",
  "match terms",
  "index match",
  "singleton",
  "events",
  "documents",
  "union",
  "intersection",
  "difference",
  "distinct",
  "reverse",
  "from range to",
  "join with",
  "collection filter",
];

/** A set is written as the call that makes it, but with values for its arguments. */
const setLiteral: Literal = (outer, content, path) => {
  const invalidSet = (): Error => syntaxError("Invalid set.", path);
  if (!isFields(content)) throw invalidSet();
  const call = new Map<string, Value>(content.has("range") ? fields({ from: [], to: [] }) : []);
  for (const [key, member] of content) {
    const isBare = isFields(member) && !isLiteral(member);
    if (isBare && (key === "with" || key === "filter")) {
      const lambda = withoutVersion(member);
      if (!isLambdaSyntax(lambda)) throw syntaxError("Invalid lambda.", pathTo(path, key));
      call.set(key, lambda);
    } else {
      call.set(key, isBare && key === "events" ? fields({ "@set": member }) : quoted(member));
    }
  }
  if (!SET_FORMS.includes([...call.keys()].sort().join(" "))) throw invalidSet();
  const compiler = outer.fresh(lambdaVersionIn(content) ?? outer.version);
  const { run } = compiler.compile(call, path);
  if (compiler.scope.unbound.length > 0) throw syntaxError("Invalid lambda.", path);
  return {
    effect: PURE,
    run(context) {
      const set = whileParsing(path, () => run(context, []));
      if (!(set instanceof FqlSet)) throw invalidSet();
      return set;
    },
  };
};

/** The lambda of a set keeps the version that it was written under. */
function lambdaVersionIn(set: Fields): ApiVersion | undefined {
  const given = valueAt(set.get("with") ?? set.get("filter"), "api_version");
  return typeof given === "string" ? parseApiVersion(given) : undefined;
}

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
