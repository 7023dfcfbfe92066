/** What a node does while PostgreSQL is away, and after. The fault harness does the same under load. */
const { q } = require("../support/driver");
const { runSql } = require("../support/postgres");
const { Cluster } = require("../support/postgres-cluster");
const { follow } = require("../support/streams");
const { untilServing, useNodes } = require("./support");

const { newStore, startNode, startProxy } = useNodes();
const NOTES = q.Collection("notes");
const NOTE = q.Ref(NOTES, "1");
const UNAVAILABLE = "The database is unavailable. Nothing was written; try again shortly.";

async function send(node, expression) {
  const response = await fetch(node.url, {
    method: "POST",
    headers: { authorization: `Bearer ${node.secret}` },
    body: JSON.stringify(expression),
  });
  const [retryAfter, outcome] = ["retry-after", "x-rewild-outcome"].map((name) => response.headers.get(name));
  return { status: response.status, retryAfter, outcome, body: await response.json() };
}

const refused = (description, headers) => ({
  status: 503,
  retryAfter: null,
  outcome: null,
  ...headers,
  body: { errors: [{ code: "service unavailable", description }] },
});
const NOT_WRITTEN = refused(UNAVAILABLE, { retryAfter: "1" });

describe("with a PostgreSQL of its own", () => {
  let cluster;
  beforeAll(async () => {
    cluster = await Cluster.create({ synchronous_commit: "off" });
    await cluster.start();
  });
  afterAll(() => cluster.destroy());

  test("each API answers 503 during a restart; then the node and its streams go on by themselves", async () => {
    const node = await startNode(`${cluster.url}?schema=restart`);
    await node.query(q.CreateCollection({ name: "notes" }));
    await node.query(q.Create(NOTE));
    const { take } = await follow(node, NOTE);
    const readiness = async () => (await fetch(`${node.url}/ready`)).status;

    await cluster.stop("immediate");
    expect(await send(node, q.Update(NOTE, { data: { n: 1 } }))).toEqual(NOT_WRITTEN);
    expect(await node.post("/graphql", '{"query": "{ __typename }"}')).toEqual({
      status: 503,
      text: JSON.stringify({ errors: [{ message: UNAVAILABLE }] }),
    });
    expect(await node.post("/query/1", '{"query": "1"}')).toEqual({
      status: 503,
      text: JSON.stringify({ error: { code: "time_out", message: UNAVAILABLE } }),
    });
    expect(await readiness()).toBe(503);

    await cluster.start();
    await untilServing(node);
    // The note is there, although the host was set not to wait for its disk.
    const document = await node.query(q.Update(NOTE, { data: { n: 2 } }));
    expect((await take(1))[0].event.document).toEqual(document);
    expect(await readiness()).toBe(200);
  });

  test("of several hosts a node uses the one that takes writes, and follows it when that changes", async () => {
    const setReadOnly = (value) =>
      runSql(cluster.url, `ALTER ROLE turning SET default_transaction_read_only = ${value}`);
    await runSql(cluster.url, "CREATE ROLE turning LOGIN SUPERUSER");
    const dead = await startProxy(cluster.url);
    dead.onRequest = () => "cut";
    const hosts = `${new URL(dead.url).host},127.0.0.1:${cluster.port}`;
    const node = await startNode(`postgres://turning@${hosts}/postgres?schema=hosts`, { readers: 1 });
    await node.query(q.CreateCollection({ name: "notes" }));

    await setReadOnly("on");
    await runSql(
      cluster.url,
      "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE usename = 'turning'",
    );
    expect(await send(node, q.Exists(NOTE))).toEqual(NOT_WRITTEN);
    await setReadOnly("off");
    await untilServing(node);
    expect(await node.query(q.Exists(NOTES))).toBe(true);
  });
});

describe("behind a network that fails", () => {
  let proxy, node, direct;
  beforeEach(async () => {
    const store = newStore();
    proxy = await startProxy(store.url);
    [node, direct] = await Promise.all([startNode(proxy.url, { readers: 1 }), startNode(store.url)]);
    await direct.query(q.CreateCollection({ name: "notes" }));
  });
  const count = () => direct.query(q.Count(q.Documents(NOTES)));
  const cutOnce = (hook, text) => {
    proxy[hook] = (chunk) => {
      if (!chunk.includes(text)) return undefined;
      proxy[hook] = undefined;
      return "cut";
    };
  };

  test.each([
    ["before", "onRequest", 0],
    ["after", "onAnswer", 1],
  ])(
    "a connection cut just %s the commit leaves the outcome unknown, and the write is not repeated",
    async (_, hook, made) => {
      cutOnce(hook, "COMMIT\0");
      expect(await send(node, q.Create(NOTES))).toEqual(
        refused(
          "The commit was interrupted, so the write may or may not have been made. " +
            "Check before you send it again.",
          { outcome: "unknown" },
        ),
      );
      await node.query(q.Create(NOTES));
      expect(await count()).toBe(made + 1);
    },
  );

  test("a connection cut in the middle of a write leaves nothing of it", async () => {
    cutOnce("onAnswer", "INSERT 0 1");
    expect(await send(node, [q.Create(NOTES), q.Create(NOTES)])).toEqual(NOT_WRITTEN);
    expect(await count()).toBe(0);
  });

  test("a connection cut inside a predicate fails the request, and does not pass for a denial", async () => {
    const read = q.Query(q.Lambda("ref", q.Select(["data", "shown"], q.Get(q.Var("ref")))));
    await direct.query(
      q.CreateRole({ name: "reader", privileges: [{ resource: NOTES, actions: { read } }] }),
    );
    await direct.query(q.Create(NOTE, { data: { shown: true, marker: "in the predicate" } }));
    const reader = node.as((await direct.query(q.CreateKey({ role: q.Role("reader") }))).secret);
    cutOnce("onAnswer", "in the predicate");
    expect(await send(reader, q.Count(q.Documents(NOTES)))).toEqual(NOT_WRITTEN);
    expect(await reader.query(q.Count(q.Documents(NOTES)))).toBe(1);
  });

  test("a node that falls silent with the write lock gives up, and the others get the lock", async () => {
    const frozen = new Promise((resolve) => {
      proxy.onAnswer = (chunk) => void (chunk.includes("INSERT 0 1") && resolve((proxy.isFrozen = true)));
    });
    const lost = send(node, [q.Create(NOTES), q.Create(NOTES)]);
    await frozen;
    expect(await lost).toEqual(NOT_WRITTEN);
    await direct.query(q.Create(NOTES));
    expect(await count()).toBe(1);
    proxy.isFrozen = false;
  });
});
