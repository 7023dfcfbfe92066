const fs = require("node:fs");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const Sqlite = require("better-sqlite3");
const { useCli } = require("../support/cli");
const { q, startFqlServer } = require("../support/driver");
const { collection, range, ref } = require("./support");

/** These run the real background sweeper, on a file and with the real clock. */

const cli = useCli();
const MEGABYTE = 1024 * 1024;
const NOTE = ref("notes", 1);

async function withServer(data, work) {
  const server = await startFqlServer({ data });
  try {
    return await work(server);
  } finally {
    await server.close();
  }
}

async function until(isDone) {
  for (let waited = 0; !isDone() && waited < 30_000; waited += 50) await sleep(50);
}

const forEachLargeText = (write) =>
  q.Let(
    { text: "x".repeat(MEGABYTE / 2) },
    q.Do(
      range(24).map((n) => write(n, { text: q.Var("text") })),
      null,
    ),
  );

test.each([
  [
    "documents expire",
    forEachLargeText((n, data) => q.Create(ref("notes", n + 1), { data })),
    q.Do(
      range(24).map((n) => q.Update(ref("notes", n + 1), { ttl: q.Now() })),
      null,
    ),
  ],
  [
    "history is older than history_days",
    forEachLargeText((n, data) => q.Insert(NOTE, n, "create", { data })),
    q.Do(q.Insert(NOTE, 100, "delete", {}), q.Update(collection("notes"), { history_days: 0 })),
  ],
])("the file of a running server shrinks when %s", async (_name, fill, doom) => {
  const data = cli.scratchFolder();
  const size = () => fs.statSync(path.join(data, "rewild.db")).size;
  await withServer(data, async (server) => {
    await server.query(q.CreateCollection({ name: "notes", history_days: null }));
    const note = await server.query(q.Create(NOTE, { data: { text: "kept" } }));
    await server.query(fill);
    expect(size()).toBeGreaterThan(12 * MEGABYTE);
    await server.query(doom);
    await until(() => size() < 2 * MEGABYTE);
    expect(size()).toBeLessThan(2 * MEGABYTE);
    expect(
      await server.query(q.Map(q.Paginate(q.Documents(collection("notes"))), (each) => q.Get(each))),
    ).toEqual({ data: [note] });
  });
});

test("an idle server does not touch its files", async () => {
  const data = cli.scratchFolder();
  const stamps = () =>
    ["rewild.db", "rewild.db-wal"].map(
      (name) => fs.statSync(path.join(data, name), { bigint: true }).mtimeNs,
    );
  await withServer(data, async (server) => {
    await server.query([q.CreateCollection({ name: "notes" }), q.Create(NOTE, {})]);
    const before = stamps();
    await sleep(1500);
    expect(stamps()).toEqual(before);
  });
});

test("ts goes on increasing after a restart under an earlier clock", async () => {
  const data = cli.scratchFolder();
  await withServer(data, (server) =>
    server.query([q.CreateCollection({ name: "notes" }), q.Create(NOTE, {})]),
  );
  const tomorrow = (Date.now() + 86_400_000) * 1000;
  const sqlite = new Sqlite(path.join(data, "rewild.db"));
  sqlite.prepare("UPDATE databases SET last_ts = ?").run(BigInt(tomorrow));
  sqlite.close();
  const { ts } = await withServer(data, (server) => server.query(q.Update(NOTE, {})));
  expect(ts).toBe(tomorrow + 1);
});
