const { useFqlServer } = require("../support/driver");
const { problem } = require("./wire");

const server = useFqlServer({ shared: true });

const [a, b, n] = ["a", "b", "n"].map((name) => ({ var: name }));
const things = { collection: "things" };
const index = { index: "by_a" };
const object = (members) => ({ object: members });
const store = (value) => ({ create: things, params: object({ data: object({ value }) }) });
const range = (length) => Array.from({ length }, (_item, position) => position);

/** Binds `a` to `start`, and then so many times to `step`. */
const growing = (start, step, times, body) => ({
  let: [{ a: start }, ...Array(times).fill({ a: step })],
  in: body,
});
const wide = (doublings, body) => growing([1], { append: a, collection: a }, doublings, body);
const deep = (doublings, body) =>
  wide(doublings, { let: { a: { reduce: { lambda: "b", expr: b }, initial: 1, collection: a } }, in: body });

const result = (resource) => ({ status: 200, body: { resource } });
const refusal = (status, error) => ({ status, body: { errors: [error] } });
const TOO_LARGE = refusal(413, {
  code: "request too large",
  description: "A value may take at most 128 MB.",
});

beforeAll(async () => {
  const define = (name, expr) => ({
    create_function: object({ name, body: { query: { lambda: "n", expr } } }),
  });
  const again = { call: "fork", arguments: { subtract: [n, 1] } };
  const column = object({ field: ["data", "a"] });
  const { status } = await server.fqlResponse([
    { create_collection: object({ name: "things" }) },
    { create_index: object({ name: "by_a", source: things, terms: [column], values: [column] }) },
    define("fork", { if: { equals: [n, 0] }, then: { abort: "leaf" }, else: [again, again] }),
    define("double", growing(1, [a, a], 60, a)),
  ]);
  expect(status).toBe(200);
});

describe("a value that doubles 60 times", () => {
  const uses = {
    "the response": a,
    Equals: { equals: [a, a] },
    LT: { lt: [a, [a]] },
    Max: { max: [a, 1] },
    ContainsValue: { contains_value: a, in: [1] },
    Distinct: { distinct: [a] },
    SelectAll: { select_all: [], from: [a] },
    Format: { format: "%@", values: [a] },
    Match: { paginate: { match: index, terms: [a] } },
    "a cursor": { paginate: { match: index, terms: 1 }, after: [a] },
    Query: { query: { lambda: "b", expr: a } },
    Create: store(a),
  };

  describe.each([
    ["an array", 1, [a, a]],
    ["an object", 1, object({ left: a, right: a })],
    ["a result of Map", 1, { map: { lambda: "_", expr: a }, collection: [1, 2] }],
  ])("as %s", (_kind, start, step) => {
    test.each(Object.keys(uses))("is refused by %s", async (use) => {
      expect(await server.fqlResponse(growing(start, step, 60, uses[use]))).toEqual(TOO_LARGE);
    });
  });

  test.each([
    ["an array's length", wide(60, 1)],
    ["a union", growing({ documents: things }, { union: [a, a] }, 60, { paginate: a })],
    ["a join", growing({ documents: things }, { join: a, with: { lambda: "_", expr: a } }, 60, a)],
    ["a function's result", { do: [{ call: "double" }, 1] }],
  ])("is refused as %s", async (_kind, expression) => {
    expect(await server.fqlResponse(expression)).toEqual(TOO_LARGE);
  });

  test("is harmless while nothing uses it", async () => {
    expect(await server.fqlResponse(growing(1, [a, a], 60, "fine"))).toEqual(result("fine"));
  });
});

test("a long string counts each time that it is used", async () => {
  const strings = { let: { b: "x".repeat(1_000_000) }, in: Array(200).fill(b) };
  expect(await server.fqlResponse(strings)).toEqual(TOO_LARGE);
});

test("a request that holds ever more memory is ended", async () => {
  const copies = wide(22, {
    map: { lambda: "b", expr: { append: b, collection: a } },
    collection: range(1000),
  });
  expect(await server.fqlResponse(copies)).toEqual(
    refusal(413, {
      code: "request too large",
      description: expect.stringMatching(/^The request needs more than \d+ MB of memory.$/),
    }),
  );
});

describe("nesting", () => {
  test("up to the limit of JSON is served", async () => {
    const nested = (open, inner, close, times) => open.repeat(times) + inner + close.repeat(times);
    expect(await server.fqlResponse(nested('{"not":', "true", "}", 1000))).toEqual(result(true));
    const arrays = nested("[", "1", "]", 1000);
    expect((await server.post("/", arrays)).text).toBe(`{"resource":${arrays}}`);
  });

  test.each([
    ["the response", a],
    ["Equals", { equals: [a, [a]] }],
    ["Match", { paginate: { match: index, terms: [a] } }],
  ])("past what the stack holds is refused by %s", async (_use, body) => {
    expect(await server.fqlResponse(deep(17, body))).toEqual(
      refusal(400, problem("stack overflow", "The request nests too deeply.")),
    );
  });

  test.each([
    ["data", a],
    ["a lambda", { query: { lambda: "b", expr: a } }],
  ])("past the limit of JSON is not stored as %s", async (_kind, value) => {
    expect(await server.fqlResponse(deep(10, store(value)))).toEqual(
      refusal(400, problem("invalid argument", "A document may nest at most 1000 levels deep.", "in", "in")),
    );
  });
});

test("a long Let, a wide array and a long Reduce are served", async () => {
  const increments = growing(0, { add: [a, 1] }, 20_000, a);
  const appended = {
    reduce: { lambda: ["a", "b"], expr: { append: b, collection: a } },
    initial: [],
    collection: range(5000),
  };
  expect(await server.fqlResponse([increments, { count: range(200_000) }, { count: appended }])).toEqual(
    result([20_000, 200_000, 5000]),
  );
});

describe("errors", () => {
  const total = (errors = []) => errors.reduce((sum, { cause }) => sum + 1 + total(cause), 0);

  test("stop at a hundred", async () => {
    const { body } = await server.fqlResponse({ add: Array(1000).fill("a") });
    expect(body.errors).toEqual(
      range(100).map((at) => problem("invalid argument", "Number expected, String provided.", "add", at)),
    );
    const invalid = await server.fqlResponse(store(Array(1000).fill({ index: "unknown" })));
    expect(invalid.body.errors[0].failures).toHaveLength(100);
  });

  test("do not double with each call", async () => {
    const { status, body } = await server.fqlResponse({ call: "fork", arguments: 60 });
    expect(status).toBe(400);
    expect(total(body.errors)).toBeLessThan(300);
  });

  test("that repeat a long text are cut short", async () => {
    const { body } = await server.fqlResponse({
      let: { a: "x".repeat(2 ** 23) },
      in: Array(100).fill({ abort: a }),
    });
    expect(body.errors.map(({ description }) => description.length)).toEqual([
      2 ** 23,
      2 ** 23 - 4,
      ...Array(98).fill(100),
    ]);
  });
});
