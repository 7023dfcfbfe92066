/** The kinds of request that `fauna import` makes: a check of the collection, then batches side by side. */
const { q, useFqlServer } = require("../support/driver");

const server = useFqlServer();
const ROWS = q.Collection("rows");

const ENSURE_EMPTY = q.Let(
  { existed: q.Exists(ROWS), made: q.If(q.Var("existed"), "", q.CreateCollection({ name: "rows" })) },
  q.If(q.Var("existed"), q.IsEmpty(q.Documents(ROWS)), true),
);

const writeBatch = (numbers) =>
  server.driver.queryWithMetrics(q.Do(numbers.map((n) => q.Create(ROWS, { data: { n, emptyCell: null } }))), {
    queryTimeout: 120_000,
  });

test("parallel batches all land, with the write count that the tool paces itself by", async () => {
  const batches = Array.from({ length: 10 }, (_, batch) =>
    Array.from({ length: 5 }, (_, row) => batch * 5 + row),
  );
  expect(await server.query(ENSURE_EMPTY)).toBe(true);

  const results = await Promise.all(batches.map(writeBatch));

  expect(results.map(({ metrics }) => metrics["x-byte-write-ops"])).toEqual(
    batches.map((batch) => batch.length),
  );
  const { data } = await server.query(
    q.Map(q.Paginate(q.Documents(ROWS)), (ref) => q.Select("data", q.Get(ref))),
  );
  expect(data.sort((a, b) => a.n - b.n)).toEqual(batches.flat().map((n) => ({ n })));
  expect(await server.query(ENSURE_EMPTY)).toBe(false);
});
