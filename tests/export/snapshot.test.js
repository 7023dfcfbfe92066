const { q } = require("../support/driver");
const { DAY, MINUTE, useClock, useOpenServer } = require("../storage/support");

const clock = useClock();
const server = useOpenServer();

const NOTES = q.Collection("notes");
const note = (id) => q.Ref(NOTES, String(id));

async function ask(parameters, client = server) {
  const { status, text } = await client.post(`/export?${new URLSearchParams(parameters)}`, "");
  return { status, body: JSON.parse(text) };
}

/** Takes a snapshot. `page` reads on in a collection, and `lines` reads all of it. */
async function begin() {
  const { body: start } = await ask({});
  let { snapshot } = start;
  async function page(name, from) {
    const collection = start.collections.find((each) => each.name === name).id;
    const answer = await ask({ snapshot, collection, ...(from && { from }) });
    snapshot = answer.body.snapshot ?? snapshot;
    return answer;
  }
  async function lines(name, from) {
    const { body } = await page(name, from);
    return [...body.lines.split("\n").slice(0, -1), ...(body.next ? await lines(name, body.next) : [])];
  }
  return { page, lines };
}

const lost = (reason) => ({
  status: 409,
  body: { error: { message: `The snapshot can no longer be read: ${reason}.` } },
});

beforeEach(async () => {
  await server.query(q.CreateCollection({ name: "notes", history_days: 0 }));
  await server.query([1, 2, 3].map((id) => q.Create(note(id), { data: { n: id, next: note(id + 1) } })));
});

test("writes, renames and migrations after the snapshot do not show in it", async () => {
  await server.query(q.Update(note(1), { credentials: { password: "before" } }));
  const read = async ({ lines }) => [await lines("notes"), await lines("Credential")];
  const [before, during] = [await read(await begin()), await begin()];
  await server.query([
    q.Update(note(1), { data: { n: 10 }, credentials: { password: "after" } }),
    q.Delete(note(2)),
    q.Create(note(4), { credentials: { password: "new" } }),
  ]);
  const query = `notes.definition.update({ name: "memos", fields: { m: { signature: "Any" } }, wildcard: "Any",
    migrations: [{ add: { field: ".m" } }, { backfill: { field: ".m", value: "0" } }] })`;
  expect(await server.post("/query/1", JSON.stringify({ query }))).toMatchObject({ status: 200 });
  expect(before.map((lines) => lines.length)).toEqual([3, 1]);
  expect(await read(during)).toEqual(before);
});

test("a line is a document in Fauna's tagged format", async () => {
  const { lines } = await begin();
  expect(JSON.parse((await lines("notes"))[0])).toEqual({
    id: "1",
    coll: { "@mod": "notes" },
    ts: { "@time": expect.stringMatching(/^2030-01-01T00:00:00\.\d+Z$/) },
    n: { "@int": "1" },
    next: { "@ref": { id: "2", coll: { "@mod": "notes" } } },
  });
});

test("pages are bounded in bytes and in documents, and miss nothing", async () => {
  const ids = Array.from({ length: 2500 }, (_, at) => at + 4);
  const text = (id) => q.If(q.LT(id, 10), q.Repeat(q.Repeat("x", 1000), 600), "");
  await server.query(q.Foreach(ids, (id) => q.Create(q.Ref(NOTES, id), { data: { text: text(id) } })));
  const { page, lines } = await begin();
  expect((await page("notes")).body).toMatchObject({ count: 5, next: "6" });
  expect((await page("notes", "10")).body).toMatchObject({ count: 2000, next: "2010" });
  expect((await lines("notes")).map((line) => Number(JSON.parse(line).id))).toEqual([1, 2, 3, ...ids]);
});

test("a snapshot outlasts the history that is kept only until a later write is swept", async () => {
  const { page } = await begin();
  const wait = async () => {
    clock.advance(9 * MINUTE);
    server.sweep();
    return page("notes");
  };
  await wait();
  expect((await wait()).body.count).toBe(3);
  await server.query(q.Delete(note(1)));
  expect((await wait()).body.count).toBe(3);
  expect(await wait()).toEqual(
    lost("the collection notes no longer has the history that it is read from; raise its history_days"),
  );
});

test.each([
  ["the collection notes has been deleted", () => server.query(q.Delete(NOTES))],
  [
    "Insert or Remove has changed the history that it is read from",
    () => server.query(q.Remove(note(1), q.Select("ts", q.Get(note(1))), "create")),
  ],
  ["it was left unread for too long", () => clock.advance(DAY)],
])("it fails if %s", async (reason, happen) => {
  const { page } = await begin();
  await happen();
  expect(await page("notes")).toEqual(lost(reason));
});

test("only an admin may export, and not keys, tokens or the store's own records", async () => {
  const { snapshot, collections } = (await ask({})).body;
  const statusOf = async (...args) => (await ask(...args)).status;
  for (const role of ["server", "server-readonly", "client", "@doc/notes/1"]) {
    const client = server.as(`${server.secret}:${role}`);
    expect(await statusOf({}, client)).toBe(403);
    expect(await statusOf({ snapshot, collection: collections[0].id }, client)).toBe(403);
  }
  expect(await statusOf({}, server.as("wrong"))).toBe(401);
  for (const collection of [7, 8, 10]) expect(await statusOf({ snapshot, collection })).toBe(403);
  for (const wrong of [{ snapshot: "x" }, { collection: "notes" }, { from: "1.5" }])
    expect(await statusOf({ snapshot, collection: collections[0].id, ...wrong })).toBe(400);
});
