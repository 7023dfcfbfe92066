import { LRUCache } from "lru-cache";
import type { Fields, Value } from "../../../values/value";
import type { Context } from "../context";
import { parseLambda, parseQuery, parseWith } from "../syntax/parse";
import { QUERY_SOURCE_NAME, type Source } from "../syntax/source";
import { Closure, type Code } from "./closure";
import { compile, compileFunction } from "./compiler";
import { type Evaluate, Scope } from "./scope";

/**
 * Compiling whole sources. Globals are looked up when they are reached, so what is compiled depends on the text
 * alone and serves every database. Each function throws `InvalidSource`.
 */

const CACHE_LIMITS = { max: 5000, maxSize: 4 * 1024 * 1024, maxEntrySize: 128 * 1024 };

const queries = new LRUCache<string, { body: Evaluate }>(CACHE_LIMITS);
const functions = new LRUCache<string, Code>(CACHE_LIMITS);

function cached<Compiled extends object>(
  cache: LRUCache<string, Compiled>,
  [name, text]: readonly [string, string],
  variables: readonly string[],
  build: (source: Source, scope: Scope) => Compiled,
): Compiled {
  const heading = JSON.stringify([name, variables]);
  let compiled = cache.get(heading + text);
  if (!compiled) {
    // A slice of a request would keep all of that request in memory.
    const source = { name, text: structuredClone(text) };
    const scope = new Scope();
    for (const variable of JSON.parse(JSON.stringify(variables)) as string[]) scope.declare(variable);
    compiled = build(source, scope);
    cache.set(heading + source.text, compiled, { size: heading.length + text.length });
  }
  return compiled;
}

export function evaluateQuery(context: Context, text: string, variables: Fields): Value {
  const { body } = cached(queries, [QUERY_SOURCE_NAME, text], [...variables.keys()], (source, scope) => ({
    body: compile(parseQuery(source), scope),
  }));
  return body(context, [...variables.values()]);
}

/** The stored body of a function, a predicate or a computed field. Diagnostics show `name` as its file. */
export function compileStored(name: string, text: string): Closure {
  const code = cached(functions, [name, text], [], (source, scope) =>
    compileFunction(parseLambda(source), scope),
  );
  return new Closure(code, [], false);
}

/** From `Closure.parts`. */
export function reviveClosure(context: Context, parts: readonly Value[]): Closure {
  const [syntax, text, variables] = parts as [Code["syntax"], string, Fields];
  const code = cached(functions, [`*${syntax} in a cursor*`, text], [...variables.keys()], (source, scope) =>
    compileFunction(
      parseWith(source, (parser) => (syntax === "shape" ? parser.shape() : parser.argument())),
      scope,
    ),
  );
  return new Closure(code, [...variables.values()], context.execution.hasRead);
}
