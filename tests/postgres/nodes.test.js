/** Several nodes on one store. */
const { startServer } = require("../../dist");
const { q } = require("../support/driver");
const { follow } = require("../support/streams");
const { useNodes } = require("./support");

const { newStore, startNode } = useNodes();
const NOTES = q.Collection("notes");
const NOTE = q.Ref(NOTES, "1");
const range = (length) => Array.from({ length }, (_, n) => n);

async function startNodes(count, options) {
  const store = newStore();
  const nodes = await Promise.all(range(count).map(() => startNode(store.url, options)));
  await nodes[0].query(q.CreateCollection({ name: "notes" }));
  return Object.assign(nodes, { store });
}

afterEach(() => jest.restoreAllMocks());

test("nodes that start at once make one store, and agree on the root secret that they make for it", async () => {
  const store = newStore();
  const start = () => startServer({ data: store.url, ports: [0], readers: 0, logLevel: "silent" });
  const servers = await Promise.all(range(6).map(start));
  await Promise.all(servers.map((server) => server.close()));
  const [[kept]] = await store.sql("SELECT root_secret FROM store");
  expect(kept).toMatch(/^[0-9a-f]{48}$/);
  expect(servers.map(({ rootSecret }) => rootSecret)).toEqual(range(6).map(() => kept));
  expect(await store.sql("SELECT count(*) FROM databases, sealing_key")).toEqual([["1"]]);
});

test("a root secret that is given is not stored", async () => {
  const { store } = await startNodes(1);
  expect(await store.sql("SELECT root_secret FROM store")).toEqual([[null]]);
});

test("a change of schema on one node holds on another at its next request", async () => {
  const [a, b] = await startNodes(2);
  await a.import("type Todo { title: String } type Query { todos: [Todo] }");
  await b.data(`mutation { createTodo(data: {title: "One"}) { title } }`);
  await a.import("type Todo { title: String, done: Boolean } type Query { todos: [Todo] }");
  expect(await b.graphql("{ todos { data { title done } } }")).toEqual({
    data: { todos: { data: [{ title: "One", done: null }] } },
  });
});

test("a token that is revoked, or whose role loses a right, is refused by every node at once", async () => {
  const [a, b] = await startNodes(2);
  const privileges = [{ resource: NOTES, actions: { read: true } }];
  await a.query(q.CreateRole({ name: "reader", membership: [{ resource: NOTES }], privileges }));
  await a.query([q.Create(NOTE), q.Create(q.Ref(NOTES, "2"))]);
  const { secret, ref } = await a.query(q.Create(q.Tokens(), { instance: NOTE }));
  const read = async () => (await b.as(secret).fqlResponse(q.Get(q.Ref(NOTES, "2")))).status;
  const statuses = [await read()];
  await a.query(q.Update(q.Role("reader"), { privileges: [] }));
  statuses.push(await read());
  await a.query(q.Delete(ref));
  expect([...statuses, await read()]).toEqual([200, 403, 401]);
});

test("a cursor from one node leads on at another, in the state that its first page saw, whatever their clocks say", async () => {
  const [a, b] = await startNodes(2);
  const v10 = async (node, query) =>
    JSON.parse((await node.post("/query/1", JSON.stringify({ query }))).text).data;
  await v10(a, "[1, 2, 3].forEach(n => notes.create({ n: n }))");
  const clock = jest.spyOn(Date, "now").mockReturnValue(Date.now() + 60_000);
  const first = await v10(a, "notes.all().map(.n).paginate(1)");
  clock.mockRestore();
  await v10(b, "notes.all().forEach(note => note.update({ n: 0 }))");
  const second = await v10(b, `Set.paginate("${first.after}")`);
  const third = await v10(a, `Set.paginate("${second.after}")`);
  expect([first.data, second.data, third]).toEqual([[1], [2], { data: [3] }]);
});

test("times and ids rise in the order of the commits, whatever a node's clock says", async () => {
  const [a, b] = await startNodes(2);
  await a.query(q.CreateDatabase({ name: "child" }));
  const child = b.as(`${b.secret}:child:admin`);
  const clock = jest.spyOn(Date, "now").mockReturnValue(Date.now() + 3_600_000);
  const ahead = await a.query(q.Create(NOTES));
  clock.mockRestore();
  const elsewhere = await child.query(q.CreateCollection({ name: "other" }));
  const behind = await b.query(q.Create(NOTES));
  expect(elsewhere.ts).toBeGreaterThan(ahead.ts);
  expect(behind.ts).toBeGreaterThan(elsewhere.ts);
  expect(BigInt(behind.ref.id)).toBeGreaterThan(BigInt(ahead.ref.id));
  expect(await b.query(q.Count(q.Documents(NOTES)))).toBe(2);
});

test("racing increments on three nodes lose nothing, and a stream on each tells them all in order", async () => {
  const nodes = await startNodes(3, { readers: 1 });
  await nodes[0].query(q.Create(NOTE, { data: { n: 0 } }));
  const streams = await Promise.all(nodes.map((node) => follow(node, NOTE)));
  const increment = q.Update(NOTE, { data: { n: q.Add(q.Select(["data", "n"], q.Get(NOTE)), 1) } });
  const written = await Promise.all(range(90).map((n) => nodes[n % 3].query(increment)));
  const inOrder = written.sort((x, y) => x.ts - y.ts);
  expect(inOrder.map(({ data }) => data.n)).toEqual(range(90).map((n) => n + 1));
  for (const { take } of streams)
    expect((await take(90)).map(({ event }) => event.document)).toEqual(inOrder);
});

test("a stream hears of a commit that touched too much to list, or that has left the log", async () => {
  const nodes = await startNodes(2);
  const [a, b] = nodes;
  await a.query(q.Create(NOTE));
  const { take } = await follow(b, NOTE);
  const written = [await a.query(q.Update(NOTE, { data: { n: 0 } }))];
  const events = await take(1);
  for (const loss of ["NEW.touched = NULL; RETURN NEW", "RETURN NULL"]) {
    await nodes.store.sql(`CREATE FUNCTION lose() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN ${loss}; END'`);
    await nodes.store.sql(
      "CREATE TRIGGER lose BEFORE INSERT ON commits FOR EACH ROW EXECUTE FUNCTION lose()",
    );
    written.push(await a.query(q.Update(NOTE, { data: { n: written.length } })));
    await nodes.store.sql("DROP FUNCTION lose CASCADE");
    await a.query(q.Create(NOTES));
    events.push(...(await take(1)));
  }
  expect(events.map(({ event }) => event.document)).toEqual(written);
});

test("a stream ends when its key is deleted on another node", async () => {
  const [a, b] = await startNodes(2);
  await a.query(q.Create(NOTE));
  const key = await a.query(q.CreateKey({ role: "server" }));
  const { take } = await follow(b.as(key.secret), NOTE);
  await a.query(q.Delete(key.ref));
  const [{ type, event }] = await take(1);
  expect([type, event.code]).toEqual(["error", "permission denied"]);
});

test("a node stops writing once a newer one has migrated the store", async () => {
  const nodes = await startNodes(1);
  await nodes.store.sql("UPDATE store SET format = format + 1");
  expect((await nodes[0].fqlResponse(q.Create(NOTE))).status).toBe(503);
  expect(await nodes[0].query(q.Exists(NOTE))).toBe(false);
});

test("times beyond 64 bits and text with a NUL are taken as on SQLite", async () => {
  const [node] = await startNodes(1);
  const data = { text: "a\u0000b\ud800'\\\"" };
  await node.query(q.CreateIndex({ name: "by_text", source: NOTES, terms: [{ field: ["data", "text"] }] }));
  const { ref } = await node.query(q.Create(NOTES, { data }));
  const far = q.Time("+999999999-01-01T00:00:00Z");
  expect(await node.query(q.Select("data", q.Get(q.Match("by_text", data.text))))).toEqual(data);
  expect((await node.fqlResponse(q.At(far, q.Get(ref)))).status).toBe(200);
});
