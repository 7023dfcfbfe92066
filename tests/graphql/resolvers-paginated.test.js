const { Expr } = require("faunadb");
const { q, useFqlServer } = require("../support/driver");
const { runText } = require("../support/fql-text");
const { failed, fieldError } = require("../support/graphql");

const server = useFqlServer({ shared: true });

const items = q.Collection("Item");

/** Ascending, with two equal ones. The item with the id `n` has the `n`th. */
const KEYS = [
  q.ToInteger("-9223372036854775808"),
  -0.5,
  q.ToDouble(1),
  q.ToInteger("9007199254740993"),
  q.Multiply(1e308, 10),
  q.Bytes("AP8="),
  "",
  "é 😀",
  "é 😀",
  "z".repeat(300),
  q.Ref(q.Keys(), 1),
  items,
  q.Ref(items, "483893038506049536"),
  q.Time("1969-12-31T23:59:59.999999999Z"),
  q.Date("2020-02-29"),
  new Expr({ "@uuid": "123e4567-e89b-12d3-a456-426614174000" }),
  false,
  true,
  null,
];
const IDS = KEYS.map((_key, n) => String(n));

beforeAll(async () => {
  await server.import(`
    type Item { name: String }
    type Change @embedded { action: String! }
    type Query {
      sorted(reversed: Boolean = false): [Item!] @resolver(paginated: true)
      changes(id: ID!): [Change!] @resolver(paginated: true)
      given(word: String): [String] @resolver(paginated: true)
      plain(value: [String]): [String] @resolver(paginated: true)
    }`);
  await server.query(KEYS.map((key, n) => q.Create(q.Ref(items, n), { data: { key } })));
  await runText(
    server,
    `CreateIndex({ name: "by_key", source: Collection("Item"), values: [{ field: ["data", "key"] }, { field: ["ref"] }] })
     const pageOf = (set) => If(IsNull(Var("before")),
       If(IsNull(Var("after")), Paginate(set, { size: Var("size") }), Paginate(set, { size: Var("size"), after: Var("after") })),
       Paginate(set, { size: Var("size"), before: Var("before") }))
     const define = (name, own, body) => Update(Function(name), { body: Query(Lambda([own, "size", "after", "before"], body)) })
     const all = Match(Index("by_key"))
     define("sorted", "reversed", Map(pageOf(If(Var("reversed"), Reverse(all), all)), (key, ref) => Get(ref)))
     define("changes", "id", pageOf(Events(Ref(Collection("Item"), Var("id")))))
     define("given", "word", { before: "b", after: "a", data: Map([Var("word"), Var("size"), Var("after"), Var("before")], x => ToString(x)) })
     define("plain", "value", Var("value"))`,
  );
});

async function page(field, args, selection, cursor) {
  const query = `query ($cursor: String) { page: ${field}(${args}, _cursor: $cursor) { data ${selection} before after } }`;
  return (await server.data(query, { cursor })).page;
}

/** Follows `after` to the end, and from there `before` to the start. Both lists of pages ascend. */
async function walk(read) {
  const forward = [await read()];
  while (forward.at(-1).after) forward.push(await read(forward.at(-1).after));
  const backward = forward.slice(-1);
  while (backward[0].before) backward.unshift(await read(backward[0].before));
  return [forward, backward].map((pages) => pages.flatMap(({ data }) => data));
}

test.each([
  [1, false],
  [4, false],
  [1, true],
])("cursors of every type lead both ways, in pages of %i (reversed: %s)", async (size, reversed) => {
  const expected = (reversed ? IDS.toReversed() : IDS).map((_id) => ({ _id }));
  const read = (cursor) => page("sorted", `reversed: ${reversed}, _size: ${size}`, "{ _id }", cursor);
  expect(await walk(read)).toEqual([expected, expected]);
});

test("the cursors of events lead both ways", async () => {
  const ref = q.Ref(items, 100);
  for (const write of [q.Create(ref), q.Update(ref, {}), q.Delete(ref)]) await server.query(write);
  const expected = ["create", "update", "delete"].map((action) => ({ action }));
  expect(await walk((cursor) => page("changes", "id: 100, _size: 1", "{ action }", cursor))).toEqual([
    expected,
    expected,
  ]);
});

test("size, after and before follow the declared arguments", async () => {
  const { data, before, after } = await page("given", 'word: "w"', "");
  expect(data).toEqual(["w", "50", "null", "null"]);
  expect((await page("given", "_size: 100001", "", after)).data).toEqual(["null", "100000", "a", "null"]);
  expect((await page("given", "_size: null", "", before)).data).toEqual(["null", "50", "null", "b"]);
});

test("an array makes a page without cursors, and null is no page", async () => {
  expect(await page("plain", 'value: ["a", null]', "")).toEqual({
    data: ["a", null],
    before: null,
    after: null,
  });
  const query = "{ plain { data } }";
  const message = "Cannot return null for non-nullable type QueryPlainPage! at Query.plain.";
  expect(await server.graphql(query)).toEqual({
    data: null,
    errors: [fieldError(message, ["plain"], query, "plain")],
  });
});

test.each([
  ['_cursor: "nonsense"', "Invalid cursor."],
  ["_size: 0", "_size must be greater than zero."],
])("%s is refused", async (argument, message) => {
  expect(await server.graphql(`{ sorted(${argument}) { after } }`)).toEqual(
    failed("invalid argument", message),
  );
});
