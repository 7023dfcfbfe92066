const { q, startFqlServer } = require("../support/driver");
const { collection, field, range, ref } = require("./support");

/** The same page is read from a small database and from one ten times as large, and must cost the same. */

const ITEMS = collection("items");
const SIZES = [600, 6000];
const servers = [];

async function fill(server, size) {
  const n = q.Var("n");
  const data = {
    n,
    parity: q.Modulo(n, 2),
    third: q.Modulo(n, 3),
    all: true,
    rare: q.Equals(q.Modulo(n, size / 4), 0),
  };
  const indexBy = (term, name, values) =>
    q.CreateIndex({ name, source: ITEMS, terms: [field(term)], values });
  await server.query([
    q.CreateCollection({ name: "items" }),
    ...["parity", "third", "all", "rare"].map((term) => indexBy(term, `n_by_${term}`, [field("n")])),
    indexBy("parity", "third_by_parity", [field("third")]),
    indexBy("all", "third_by_all", [field("third")]),
    indexBy("rare", "third_by_rare", [field("third")]),
    indexBy("rare", "parity_by_rare", [field("parity")]),
  ]);
  await server.query(q.Do(q.Foreach(range(size), q.Lambda("n", q.Create(q.Ref(ITEMS, n), { data }))), null));
  const { ts } = await server.query(q.Update(ref("items", 1), { data: { n: 0 } }));
  await server.query(q.Delete(ref("items", 2)));
  return { ...server, size, ts };
}

beforeAll(async () => {
  for (const size of SIZES) servers.push(await fill(await startFqlServer(), size));
});
afterAll(() => Promise.all(servers.map((server) => server.close())));

async function costOf(server, query) {
  let headers;
  const observer = ({ responseHeaders }) => (headers = responseHeaders);
  const result = await server.driver.query(query, { observer });
  return { result, compute: Number(headers["x-compute-ops"]), reads: Number(headers["x-byte-read-ops"]) };
}

const ALL = q.Match("n_by_all", true);
const RARE = q.Match("n_by_rare", true);
const parity = (value) => q.Match("n_by_parity", value);
const thirds = (value) => q.Match("third_by_parity", value);
const page = (set, options) => q.Paginate(set, { size: 20, ...options });

test("the cost of reading a whole set grows with it", async () => {
  const [small, large] = await Promise.all(servers.map((server) => costOf(server, q.Count(ALL))));
  expect(large.compute).toBeGreaterThan(small.compute * 8);
  expect(large.reads).toBeGreaterThan(small.reads);
});

test.each([
  ["the start of an index", 20, () => page(ALL)],
  ["the middle of an index", 20, ({ size }) => page(ALL, { after: size / 2 })],
  ["the end of an index", 20, () => page(ALL, { before: null })],
  ["an index in the past", 20, ({ size, ts }) => page(ALL, { after: size / 2, ts: ts - 1 })],
  ["a collection", 20, ({ size }) => page(q.Documents(ITEMS), { after: ref("items", size / 2) })],
  ["a Range", 11, ({ size }) => page(q.Range(ALL, size / 2, size / 2 + 10))],
  ["a Reverse of a Range", 20, ({ size }) => page(q.Reverse(q.Range(ALL, [], size / 2)))],
  ["a Filter", 20, () => page(q.Filter(ALL, (n) => q.Equals(q.Modulo(n, 3), 0)))],
  ["a Union", 20, ({ size }) => page(q.Union(parity(0), q.Match("n_by_third", 1)), { after: size / 2 })],
  ["the end of a Union", 20, () => page(q.Union(parity(0), ALL), { before: null })],
  [
    "a Union whose operands share long runs of one value",
    20,
    () => page(q.Union(thirds(0), thirds(1)), { after: 1 }),
  ],
  [
    "the middle of a long run that a Union's other operand has little of",
    20,
    ({ size }) =>
      page(q.Union(thirds(0), q.Match("third_by_rare", true)), { after: [0, ref("items", size / 2)] }),
  ],
  ["an Intersection of two large sets", 20, () => page(q.Intersection(parity(0), q.Match("n_by_third", 1)))],
  ["an Intersection of a small set with a huge one", 4, () => page(q.Intersection(RARE, ALL))],
  [
    "an Intersection of a huge set with a small one, from its end",
    4,
    () => page(q.Intersection(ALL, RARE), { before: null }),
  ],
  ["an Intersection whose operands share long runs", 20, () => page(q.Intersection(thirds(0), thirds(1)))],
  [
    "a Difference of two large sets",
    20,
    ({ size }) => page(q.Difference(ALL, parity(0)), { after: size / 2 }),
  ],
  ["a Difference of a small set and a huge one", 4, () => page(q.Difference(RARE, parity(1)))],
  [
    "a Difference that drops a long run",
    20,
    () => page(q.Difference(thirds(0), q.Match("third_by_rare", true))),
  ],
  ["a Distinct of long runs", 3, () => page(q.Distinct(q.Match("third_by_all", true)))],
  [
    "a Distinct of long runs, from its end",
    3,
    () => page(q.Distinct(q.Match("third_by_all", true)), { before: null }),
  ],
  [
    "a Join to large targets",
    20,
    ({ size }) => page(q.Join(q.Match("parity_by_rare", true), q.Index("n_by_parity")), { after: size / 2 }),
  ],
  ["a Join to long runs", 3, () => page(q.Join(q.Match("parity_by_rare", true), q.Index("third_by_parity")))],
])("a page of %s costs the same at ten times the size", async (_name, rows, query) => {
  const [small, large] = await Promise.all(servers.map((server) => costOf(server, query(server))));
  expect([small.result.data.length, large.result.data.length]).toEqual([rows, rows]);
  expect({ compute: large.compute, reads: large.reads }).toEqual({
    compute: small.compute,
    reads: small.reads,
  });
});

test("an Insert costs the same however long the document's history is", async () => {
  const [server] = servers;
  const insert = (id, n) =>
    q.Insert(ref("items", id), q.Add(server.ts - 10_000, n), "create", { data: { n, all: true } });
  const costs = [];
  for (const [id, versions] of [
    [-1, 20],
    [-2, 200],
  ]) {
    await server.query(
      q.Do(q.Foreach(range(versions), q.Lambda("n", insert(id, q.Multiply(q.Var("n"), 2)))), null),
    );
    const { compute, reads } = await costOf(server, insert(id, 11));
    costs.push({ compute, reads });
  }
  expect(costs[1]).toEqual(costs[0]);
});
