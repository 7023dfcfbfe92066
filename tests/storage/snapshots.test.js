const { q, useFqlServer } = require("../support/driver");

/** With one reader, reads that arrive together share a snapshot. */
const server = useFqlServer({ shared: true, threaded: true, readers: 1 });

const COUNTER = q.Ref(q.Collection("counters"), 1);
const COUNT = q.Select(["data", "n"], q.Get(COUNTER));

async function newDatabase(name) {
  await server.query(q.CreateDatabase({ name }));
  const key = await server.query(q.CreateKey({ database: q.Database(name), role: "admin" }));
  const client = server.as(key.secret);
  await client.query(q.CreateCollection({ name: "counters" }));
  await client.query(q.Create(COUNTER, { data: { n: name } }));
  return { key, client };
}

/** Resolves to the distinct answers that the client got meanwhile. */
async function whileReading(client, work) {
  const answers = new Set();
  let isDone = false;
  const loops = Array.from({ length: 8 }, async () => {
    while (!isDone) answers.add(JSON.stringify(await client.fqlResponse(COUNT)));
  });
  await work().finally(() => (isDone = true));
  await Promise.all(loops);
  return [...answers].map((text) => JSON.parse(text));
}

test("among other reads, each sees its own database and every write that was answered before it", async () => {
  const [busy, { client }] = [await newDatabase("busy"), await newDatabase("written")];
  const answers = await whileReading(busy.client, async () => {
    for (let n = 0; n < 25; n++) {
      await client.query(q.Update(COUNTER, { data: { n } }));
      expect(await client.query(COUNT)).toBe(n);
    }
  });
  expect(answers).toEqual([{ status: 200, body: { resource: "busy" } }]);
});

test("a key that is in constant use fails as soon as it is deleted", async () => {
  const { key, client } = await newDatabase("revoked");
  await whileReading(client, async () => {
    expect(await client.query(COUNT)).toBe("revoked");
    await server.query(q.Delete(key.ref));
    expect((await client.fqlResponse(COUNT)).status).toBe(401);
  });
});
