/** What `@indexed` saves, in rows read. The planner knows no engine, so the quicker one is enough. */
const { SqliteConnection } = require("../../dist/db/sqlite/connection");
const { GraphqlService } = require("../../dist/resolvers/graphql-service");
const { q } = require("../support/driver");
const { fql } = require("../support/graphql");
const { startTestServer } = require("../support/server");

const SDL = `
  type Shop { name: String, items: [Item] @relation }
  type Maker { name: String }
  type Item @searchable {
    n: Int @indexed, half: Int @indexed, code: String @indexed, tags: [Int] @indexed, maker: Maker @indexed, kind: Int, shop: Shop
  }
  type Query { items: [Item], itemsOf(kind: Int): [Item], shops: [Shop] }`;
const COUNT = 600;
const FEW = COUNT / 6;

const ref = (collection, id) => q.Ref(q.Collection(collection), String(id));
let server;

async function fill() {
  const items = Array.from({ length: COUNT }, (_, n) => {
    const data = { n: (n * 7) % COUNT, half: n % 2, code: `l${n}`, tags: [n % 100], kind: 1 };
    return q.Create(ref("Item", n), {
      data: { ...data, shop: ref("Shop", 1), maker: ref("Maker", n % 100) },
    });
  });
  await fql(server, q.Do(q.Create(ref("Shop", 1), {}), q.Create(ref("Maker", 99), {}), items, null));
}

beforeAll(async () => {
  server = await startTestServer({ data: ":memory:" });
  await server.import(SDL);
  await fill();
});
afterAll(() => server.close());

async function measure(query) {
  const prepare = jest.spyOn(GraphqlService.prototype, "prepare");
  const data = await server.data(query);
  const [[{ transaction }]] = prepare.mock.calls;
  prepare.mockRestore();
  return { data, reads: transaction.usage.reads };
}

const items = (args) => `{ list: items(_size: 3, ${args}) { data { n } after } }`;

test.each([
  "_order: { n: DESC }",
  "_where: { n: { gte: 300, lt: 500 } }, _order: { n: ASC }",
  "_where: { half: { eq: 1 } }",
  "_where: { half: { in: [0, 1] } }, _order: { half: DESC }",
  "_where: { or: [{ n: { gt: 596 } }, { n: { eq: 3 } }] }",
  '_where: { code: { startsWith: "l59" } }',
  "_where: { tags: { some: { eq: 99 } } }, _order: { kind: ASC }",
  "_where: { maker: { _id: { eq: 99 } } }",
  "_where: { _id: { gt: 500 } }, _order: { _id: DESC }",
  "_where: { half: { eq: 1 } }, _order: { n: DESC }",
  "_where: { n: { lt: 9 }, half: { gte: 0 } }, _order: { code: DESC }",
  "_order: [{ half: DESC }, { n: ASC }]",
  "_order: [{ n: DESC }, { kind: ASC }]",
])("two pages of %s read few rows", async (args) => {
  const first = await measure(items(args));
  const second = await measure(items(`${args}, _cursor: "${first.data.list.after}"`));
  expect(second.data.list.data).not.toEqual([]);
  expect(Math.max(first.reads, second.reads)).toBeLessThan(FEW);
});

test.each([
  "itemsOf(kind: 1, _size: 3, _order: { n: DESC }) { after }",
  "shops { data { items(_size: 3, _order: { n: DESC }) { after } } }",
  "items(_where: { n: { lt: 9 } }) { totalCount }",
])("%s reads few rows", async (field) => {
  expect((await measure(`{ ${field} }`)).reads).toBeLessThan(FEW);
});

test("a long `in` is read value by value", async () => {
  const codes = Array.from({ length: 1500 }, (_, n) => (n % 2 ? `a${n}` : `z${n}`));
  const { data, reads } = await measure(
    `{ items(_where: { code: { in: ${JSON.stringify([...codes, "l7"])} } }) { totalCount } }`,
  );
  // One read for each value, and one for the match.
  expect([data, reads]).toEqual([{ items: { totalCount: 1 } }, codes.length + 2]);
});

test("a filter tests a related document once, however many lead to it", async () => {
  const around = (inner) => `{ shop: { items: { some: ${inner} } } }`;
  const count = (inner) => measure(`{ items(_where: ${around(around(around(inner)))}) { totalCount } }`);
  const none = await count("{ kind: { eq: 2 } }");
  expect(none.data).toEqual({ items: { totalCount: 0 } });
  expect(none.reads).toBeLessThan(5 * COUNT);
  expect((await count("{ n: { eq: 599 } }")).data).toEqual({ items: { totalCount: COUNT } });
});

test("a filter through relations, under a predicate, reads in batches", async () => {
  const read = q.Query(q.Lambda("ref", q.Exists(q.Var("ref"))));
  const privileges = [
    ...["Item", "Maker"].map((name) => ({ resource: q.Collection(name), actions: { read } })),
    { resource: q.Index("items"), actions: { read: true } },
  ];
  await fql(server, q.CreateRole({ name: "reader", privileges }));
  const reader = server.as(`${server.secret}:@role/reader`);
  const count = "items(_where: { maker: { isNull: false } }) { totalCount }";
  const spies = ["allEach", "textOfEach"].map((method) => jest.spyOn(SqliteConnection.prototype, method));
  const data = await reader.data(`{ a: ${count} b: ${count} }`);
  const { length } = spies.flatMap((spy) => spy.mock.calls);
  for (const spy of spies) spy.mockRestore();
  expect(data).toEqual({ a: { totalCount: 6 }, b: { totalCount: 6 } });
  expect(length).toBeLessThan(40);
});

test("imports of each mode add and drop the indexes, which FQL does not see", async () => {
  const isIndexed = async () => {
    const { data, reads } = await measure(items("_order: { n: DESC }"));
    expect(data.list.data).toEqual([{ n: 599 }, { n: 598 }, { n: 597 }]);
    return reads < FEW;
  };
  await server.import("type Item @searchable { n: Int }", "merge");
  expect(await isIndexed()).toBe(false);
  await server.import("type Item @searchable { n: Int @indexed }", "merge");
  expect(await isIndexed()).toBe(true);
  await server.import(SDL.replaceAll("@indexed", ""), "replace");
  expect(await isIndexed()).toBe(false);
  await server.import(
    "type Shop { x: Int } type Maker { x: Int } type Item @searchable { n: Int @indexed } type Query { items: [Item] }",
    "override",
  );
  await fill();
  expect(await isIndexed()).toBe(true);
  expect(await fql(server, q.Count(q.Indexes()))).toBe(1);
});
