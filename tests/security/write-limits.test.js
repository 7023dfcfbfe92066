const { q, useFqlServer } = require("../support/driver");

const server = useFqlServer();
const NOTES = q.Collection("notes");

async function writer() {
  await server.query(q.CreateCollection({ name: "notes" }));
  await server.query(
    q.CreateRole({ name: "writer", privileges: { resource: NOTES, actions: { create: true } } }),
  );
  return server.as(`${server.secret}:@role/writer`);
}

const count = () => server.query(q.Count(q.Documents(NOTES)));

afterEach(() => jest.restoreAllMocks());

test("a user role writes at most 16 MiB in one transaction, and an admin more", async () => {
  const user = await writer();
  const big = q.Foreach([1, 2, 3], q.Lambda("_", q.Create(NOTES, { data: { text: "x".repeat(6_000_000) } })));

  expect(await user.failure(big)).toEqual({
    status: 413,
    errors: [{ code: "request too large", description: "A transaction may write at most 16777216 bytes." }],
  });
  expect(await count()).toBe(0);
  await server.query(big);
  expect(await count()).toBe(3);
});

test("a user role keeps the writer for at most two seconds and a reader for ten, while an admin goes on", async () => {
  const user = await writer();
  const work = q.Count(q.Map([...Array(10_000).keys()], (n) => n));
  const write = q.Do(q.Create(NOTES), work);
  const timeOut = (limit) => ({
    status: 503,
    body: {
      errors: [{ code: "time out", description: `The request took longer than its limit of ${limit} ms.` }],
    },
  });
  // Each look at the clock finds it a quarter of a second on.
  let now = Date.now();
  jest.spyOn(Date, "now").mockImplementation(() => (now += 250));

  expect(await user.fqlResponse(write)).toEqual(timeOut(2000));
  expect(await count()).toBe(0);
  expect(await user.fqlResponse(work)).toEqual(timeOut(10_000));
  expect(await server.fqlResponse(write)).toEqual({ status: 200, body: { resource: 10_000 } });
});
