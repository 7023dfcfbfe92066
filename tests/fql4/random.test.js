const fc = require("fast-check");
const { FORMS } = require("../../dist/udf/v4/text/forms");
const { useFqlServer } = require("../support/driver");

const server = useFqlServer({ shared: true });

const object = (members) => ({ object: members });
const lambda = (parameters, expr) => ({ lambda: parameters, expr });
const x = { var: "x" };
const things = { collection: "things" };
const index = { index: "by_a" };
const thing = { ref: things, id: 1 };
const child = { database: "child" };
const match = { match: index, terms: 1 };
const identity = { query: lambda("x", x) };
const column = (name) => object({ field: ["data", name] });

const SETUP = [
  { create_collection: object({ name: "things" }) },
  { create_index: object({ name: "by_a", source: things, terms: [column("a")], values: [column("b")] }) },
  { create_function: object({ name: "same", body: identity }) },
  { create_database: object({ name: "child" }) },
  ...[1, 2, 3].map((id) => ({
    create: { ref: things, id },
    params: { quote: { data: { a: 1, b: [id, "b"] } } },
  })),
];

const longs = ["9223372036854775807", "-9223372036854775808"].map((digits) => ({ to_integer: digits }));
const NUMBERS = [0, 1, -1, 2, 0.5, 1e308, { to_double: "NaN" }, ...longs];
const STRINGS = [
  "",
  "a",
  "things",
  "by_a",
  "same",
  "data",
  "create",
  "day",
  "now",
  "2020-01-01",
  "(",
  "%s",
  "\0\ud800",
];
const TIMES = [
  { now: null },
  { "@ts": "-999999999-01-01T00:00:00Z" },
  { "@date": "2020-01-01" },
  ...longs.map((long) => ({ to_time: long })),
];
const REFS = [
  thing,
  things,
  index,
  child,
  { function: "same" },
  { collection: "unknown" },
  { keys: null },
  { collections: child },
  { ref: { tokens: null }, id: 1 },
];
const SETS = [
  match,
  { documents: things },
  { events: thing },
  { events: match },
  { singleton: thing },
  { indexes: null },
];
const LISTS = [
  [],
  [1, 2],
  [[], null],
  ["a", "b"],
  { paginate: match, size: 1 },
  { paginate: { events: thing } },
];
const OTHERS = [
  x,
  null,
  true,
  identity,
  { "@bytes": "AP8=" },
  object({}),
  { get: thing },
  { get: index },
  { select: 0, from: { paginate: { events: match } } },
];

/** What a key is likely to want, so that many calls get past the checks of their arguments. */
const LIKELY = [
  [
    /^(collection|count|sum|mean|max|min|any|all|first|last|is_empty|distinct|reverse|from|in)$/,
    [...LISTS, ...SETS],
  ],
  [/^(paginate|range|join|with|events|get|exists)$/, [...SETS, thing, index]],
  [/^(union|intersection|difference)$/, [SETS.slice(0, 2), SETS.slice(2, 4), LISTS.slice(0, 4)]],
  [
    /^(create|update|replace|delete|insert|remove|ref|singleton|documents|match|call|to|move_database|scope)$/,
    REFS,
  ],
  [/^(ts|at|other|time_.*|to_m.*|day_.*|year|month)$/, [...TIMES, ...longs]],
  [
    /^(id|size|take|drop|offset|start|precision|number|epoch|space|add|divide|modulo|round|trunc|pow|bit.*)$/,
    NUMBERS,
  ],
];
const FIELDS =
  "name data ttl source terms values unique body role database history_days ttl_days privileges instance";

const { expression } = fc.letrec((tie) => {
  const any = tie("expression");
  const definition = fc.dictionary(fc.constantFrom(...FIELDS.split(" ")), any, { maxKeys: 3 });
  const argument = (key) => {
    if (/^(query|map|foreach|filter|reduce|lambda)$/.test(key))
      return fc.tuple(fc.constantFrom("x", ["x", "_"]), any).map((parts) => lambda(...parts));
    if (/^(params|create_.*)$/.test(key))
      return definition.map((members) =>
        object({ name: "made", source: things, body: identity, ...members }),
      );
    const likely = LIKELY.find(([keys]) => keys.test(key))?.[1] ?? STRINGS;
    return fc.oneof({ arbitrary: fc.constantFrom(...likely), weight: 2 }, any);
  };
  const call = (keys, required) =>
    fc.record(Object.fromEntries(keys.map((key) => [key, argument(key)])), {
      requiredKeys: keys.slice(0, required),
    });
  return {
    call: fc.oneof(...FORMS.map(({ keys, minArguments }) => call(keys, Math.max(minArguments, 1)))),
    expression: fc.oneof(
      { maxDepth: 3 },
      {
        arbitrary: fc.constantFrom(...NUMBERS, ...STRINGS, ...TIMES, ...REFS, ...SETS, ...LISTS, ...OTHERS),
        weight: 8,
      },
      { arbitrary: tie("call"), weight: 10 },
      fc.array(any, { maxLength: 3 }),
      definition.map(object),
      call(["paginate", "after", "size", "ts", "events", "sources"], 1),
      call(["paginate", "before"], 2),
      fc
        .tuple(fc.constantFrom("@ref", "@set", "@query", "@obj", "quote", "let"), any)
        .map(([key, content]) => ({ [key]: content })),
    ),
  };
});

test("random expressions give a result or a clean error", async () => {
  expect((await server.fqlResponse(SETUP)).status).toBe(200);
  const statuses = new Set();
  const versions = fc.constantFrom("4", "4", "2.0", "2.7");
  await fc.assert(
    fc.asyncProperty(expression, versions, async (body, version) => {
      // Each is undone, so that the next meets the same data. Capturing its result renders that all the same.
      const rendered = { let: { x: body }, in: { query: lambda("_", x) } };
      const { status, body: answer } = await server.fqlResponse(
        { let: { x: thing }, in: { do: [rendered, { abort: "done" }] } },
        version,
      );
      statuses.add(answer.errors[0].description === "done" ? 200 : status);
      expect([400, 403, 404, 413]).toContain(status);
      for (const { code, description } of answer.errors) {
        expect(code).not.toBe("stack overflow");
        expect(description).not.toMatch(/\[object |'undefined'| undefined\./);
      }
    }),
    { seed: 4, numRuns: 800 },
  );
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 404]));
});
