const { inspect } = require("node:util");
const fc = require("fast-check");
const faunadb = require("faunadb");
const {
  FUNCTION_NAMES,
  parseFql,
  printExpression,
  printResult,
  wireJson,
} = require("../../dist/udf/v4/text");
const { FORMS } = require("../../dist/udf/v4/text/forms");
const { parseJson } = require("../../dist/values/json");
const { doubles, illFormedStrings, longs, strings, stringsOf } = require("../support/values");

const print = (resource) => printResult(parseJson(JSON.stringify(resource)));
const parseOne = (text) =>
  parseFql(text)
    .map(({ expression }) => wireJson(expression))
    .join("\n");

const native = (id, database) => ({ "@ref": { id, database } });
const named = (kind, id, database) => ({ "@ref": { id, collection: native(kind), database } });
const ref = (collection, id) => ({ "@ref": { id, collection } });
const USERS = named("collections", "users");
const CHILD = named("databases", "child");
const MATCH = { "@set": { match: named("indexes", "by_name"), terms: "a" } };
const query = (lambda, expr) => ({ "@query": { api_version: "4", lambda, expr } });

describe("as Fauna's shell did, with the driver and util.inspect", () => {
  const asFauna = (resource) =>
    inspect(faunadb.parseJSON(JSON.stringify(resource)), {
      depth: null,
      maxArrayLength: null,
      breakLength: 80,
    });

  const TYPED = [
    native("tokens"),
    native("access_providers", CHILD),
    USERS,
    named("roles", "reader", named("databases", "grandchild", CHILD)),
    ref(USERS, "305856982752952832"),
    ref(native("keys"), "1"),
    { "@ts": "2021-12-01T21:01:19.838210Z" },
    { "@date": "2020-01-01" },
    { "@bytes": "AQID" },
    { "@obj": { "@name": 1 } },
    MATCH,
    { "@set": { match: named("indexes", "all") } },
    { "@set": { union: [MATCH, { "@set": { documents: USERS } }] } },
    query(["a", "b"], {
      if: { lt: [{ var: "a" }, 1] },
      then: { now: null },
      else: { do: [1, { var: "b" }] },
    }),
    query("x", { map: { lambda: "y", expr: { call: "f", arguments: [1, 2] } }, collection: { var: "x" } }),
  ];

  test.each(TYPED)("%j", (resource) => expect(print(resource)).toBe(asFauna(resource)));

  test("any nesting is laid out alike", () => {
    const word = stringsOf("ab_ '\"`\\\n\t${\x1b", 8);
    const leaves = [
      fc.integer(),
      fc.nat(99),
      word,
      stringsOf("abcdef \n", 120),
      fc.constantFrom(null, true, 0.5, ...TYPED),
    ];
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 5, depthSize: "medium" },
        fc.oneof(...leaves),
        fc.oneof(...leaves.map((leaf) => fc.array(leaf, { maxLength: 120, size: "medium" }))),
        fc.array(tie("value"), { maxLength: 3 }),
        fc.dictionary(stringsOf("ab_ '\n", 12), tie("value"), { maxKeys: 3, noNullPrototype: true }),
      ),
    }));
    fc.assert(
      fc.property(value, (resource) => expect(print(resource)).toBe(asFauna(resource))),
      { seed: 5, numRuns: 500 },
    );
  });
});

test.each([
  [
    "[9223372036854775807, 2.0, -0.0, 1.0E10, 1.0E30]",
    "[ 9223372036854775807, 2.0, -0.0, 10000000000.0, 1e+30 ]",
  ],
  ['{"2": 1, "1": 2, "__proto__": 3}', "{ '2': 1, '1': 2, ['__proto__']: 3 }"],
  ['{"@obj": {"@ref": "a"}}', "{ '@ref': 'a' }"],
  ['{"@uuid": "123e4567-e89b-12d3-a456-426614174000"}', 'UUID("123e4567-e89b-12d3-a456-426614174000")'],
])("%s loses nothing", (json, text) => expect(printResult(parseJson(json))).toBe(text));

test.each([
  [{ "@set": { match: named("indexes", "i"), terms: false } }, 'Match(Index("i"), false)'],
  [
    { "@set": { match: named("indexes", "i"), terms: [{ object: 1 }, 0] } },
    'Match(Index("i"), [{object: 1}, 0])',
  ],
  [{ "@set": { range: MATCH, from: [], to: "z" } }, 'Range(Match(Index("by_name"), "a"), [], "z")'],
  [
    { "@set": { join: MATCH, with: query("x", { singleton: { var: "x" } }) } },
    'Join(Match(Index("by_name"), "a"), Lambda("x", Singleton(Var("x"))))',
  ],
  [
    { "@set": { filter: { lambda: "x", expr: true }, collection: native("keys") } },
    'Filter(Keys(), Lambda("x", true))',
  ],
  [ref(named("collections", "users", CHILD), "1"), 'Ref(Collection("users", Database("child")), "1")'],
  [
    query("x", { let: { a: { object: { "b c": USERS } } }, in: { paginate: { var: "a" }, size: 1 } }),
    'Query(Lambda("x", Let({a: {"b c": Collection("users")}}, Paginate(Var("a"), {size: 1}))))',
  ],
  [query([], { quote: { add: [1, MATCH] } }), 'Query(Lambda([], {add: [1, Match(Index("by_name"), "a")]}))'],
  [query("_", { from: [], select: 0 }), 'Query(Lambda("_", Select(0, [])))'],
  [
    query("x", { select: "a", from: { var: "x" }, all: true }),
    'Query(Lambda("x", Expr({select: "a", from: {var: "x"}, all: true})))',
  ],
])("%j is printed as the call that makes it", (resource, text) => expect(print(resource)).toBe(text));

test("nothing that steers a terminal is printed raw", () => {
  const text = "\x1b[2J\x07\r\x7f\x9b\u202e\u2028\ud800";
  const escaped = String.raw`\x1B[2J\x07\r\x7F\x9B\u202E\u2028\uD800`;
  const places = [text, { [text]: 1 }, named("collections", text), native(text), query(text, { [text]: 1 })];
  expect(places.map(print)).toEqual([
    `'${escaped}'`,
    `{ '${escaped}': 1 }`,
    `Collection("${escaped}")`,
    `Ref("${escaped}")`,
    `Query(Lambda("${escaped}", Expr({"${escaped}": 1})))`,
  ]);
});

test("the deepest response is printed", () => {
  const body = `${'{"abs":'.repeat(998)}1${"}".repeat(998)}`;
  expect(printResult(parseJson(`{"@query":{"lambda":"x","expr":${body}}}`))).toBe(
    `Query(Lambda("x", ${"Abs(".repeat(998)}1${")".repeat(1000)}`,
  );
  expect(printResult(parseJson("[".repeat(1000) + "]".repeat(1000))).replace(/\s/g, "")).toHaveLength(2000);
});

describe("what is printed parses back", () => {
  const text = fc.oneof(
    strings,
    illFormedStrings,
    stringsOf("a'\"`${}\\\n\r\u2028", 100),
    stringsOf("a\n", 400),
  );
  const scalar = fc.oneof(fc.constantFrom(null, true, false), longs, doubles.filter(Number.isFinite), text);
  const key = fc.oneof(fc.constantFrom("a", "1", "", "__proto__", "@ref", "@obj", "object", "class"), text);
  const map = (members) => new Map(Object.entries(members));
  const entriesOf = (value) =>
    fc.uniqueArray(fc.tuple(key, value), { maxLength: 3, selector: ([name]) => name });
  const objectCall = (entries) => {
    const looksTagged = entries.length === 1 && ["@ref", "@obj"].includes(entries[0][0]);
    return map({ object: looksTagged ? map({ "@obj": new Map(entries) }) : new Map(entries) });
  };

  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 3, depthSize: "medium" },
      scalar,
      fc.array(tie("expression"), { maxLength: 3 }),
      entriesOf(tie("expression")).map(objectCall),
      fc.array(tie("expression"), { minLength: 1, maxLength: 3 }).map((steps) => map({ do: steps })),
      fc.tuple(tie("expression"), tie("expression")).map(([set, after]) => map({ paginate: set, after })),
      fc
        .tuple(text, tie("expression"), tie("expression"))
        .map(([name, value, body]) => map({ let: [new Map([[name, value]])], in: body })),
      { arbitrary: fc.constantFrom(...FORMS).chain((form) => callOf(form, tie("expression"))), weight: 6 },
    ),
  }));

  /** With any of its keys after the first left out, so that some calls have no spelling. A `Match` always gets terms. */
  function callOf({ keys, name, maxArguments }, argument) {
    if (maxArguments === 0)
      return fc.oneof(fc.constant(null), argument).map((it) => new Map([[keys[0], it]]));
    const member = (index) =>
      index === 0 || name === "Match" ? argument : fc.option(argument, { nil: undefined });
    return fc
      .tuple(...keys.map((_, index) => member(index)))
      .map(
        (values) =>
          new Map(keys.map((it, index) => [it, values[index]]).filter(([, it]) => it !== undefined)),
      );
  }

  test("to the same expression", () => {
    const printed = new Set();
    const property = fc.property(expression, (wire) => {
      const spelling = printExpression(wire);
      for (const [, name] of spelling.matchAll(/(\w+)\(/g)) printed.add(name);
      expect(parseOne(spelling)).toBe(wireJson(wire));
    });
    fc.assert(property, { seed: 7, numRuns: 4000 });
    const unprinted = FUNCTION_NAMES.filter((name) => !printed.has(name));
    expect(unprinted).toEqual(["Bytes", "Object", "Quote", "UUID", "Uint8Array"]);
  });

  test("to an expression that gives the same result", () => {
    // Pairs of a result and the expression for it.
    const { pair } = fc.letrec((tie) => ({
      pair: fc.oneof(
        { maxDepth: 3 },
        scalar.map((value) => [value, value]),
        fc.base64String().map((base64) => Array(2).fill(map({ "@bytes": btoa(atob(base64)) }))),
        text.map((time) => [map({ "@ts": time }), map({ time })]),
        fc
          .tuple(text, text)
          .map(([name, id]) => [
            parseJson(JSON.stringify(ref(named("collections", name), id))),
            map({ ref: map({ collection: name }), id }),
          ]),
        expression.map((expr) => [
          map({ "@query": map({ api_version: "4", lambda: "x", expr }) }),
          map({ query: map({ lambda: "x", expr }) }),
        ]),
        fc.array(tie("pair")).map((items) => [0, 1].map((side) => items.map((item) => item[side]))),
        entriesOf(tie("pair")).map((entries) => {
          const [result, wire] = [0, 1].map((side) => entries.map(([name, item]) => [name, item[side]]));
          const isWrapped = result.some(([name]) => name.startsWith("@"));
          return [isWrapped ? map({ "@obj": new Map(result) }) : new Map(result), objectCall(wire)];
        }),
      ),
    }));
    const property = fc.property(pair, ([result, wire]) => {
      const spelling = printResult(result);
      expect(spelling).not.toMatch(/[^\P{Cc}\n]/u);
      expect(parseOne(spelling)).toBe(wireJson(wire));
    });
    fc.assert(property, { seed: 11, numRuns: 1000 });
  });
});
