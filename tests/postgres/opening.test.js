const { startServer } = require("../../dist");
const { useCli } = require("../support/cli");
const { q } = require("../support/driver");
const { runSql } = require("../support/postgres");
const { useNodes } = require("./support");

const { newStore, startNode, startProxy } = useNodes();
const { serve } = useCli();
const start = (data) => startServer({ data, ports: [0], readers: 0, logLevel: "silent" });
const tablesOf = (store) =>
  store.sql("SELECT tablename FROM pg_tables WHERE schemaname = $1 ORDER BY 1", [store.schema]);

test("the data outlasts its nodes", async () => {
  const { url } = newStore();
  const first = await startNode(url);
  const collection = await first.query(q.CreateCollection({ name: "notes" }));
  await first.close();
  expect(await (await startNode(url)).query(q.Get(collection.ref))).toEqual(collection);
});

test.each(["documents (id INT)", "store (id INT); CREATE TABLE past_entries (id INT)"])(
  "a schema with somebody else's table %s is refused and left as it is",
  async (table) => {
    const store = newStore();
    await store.sql(`CREATE SCHEMA ${store.schema}; CREATE TABLE ${table}`);
    const before = await tablesOf(store);
    await expect(start(store.url)).rejects.toThrow(
      `(schema ${store.schema}) holds tables that are not a Rewild store. It was left as it is;`,
    );
    expect(await tablesOf(store)).toEqual(before);
  },
);

test("a store of a newer format is refused", async () => {
  const store = newStore();
  await (await start(store.url)).close();
  await store.sql("UPDATE store SET format = 999");
  await expect(start(store.url)).rejects.toThrow("has storage format 999, from a newer version of Rewild");
});

test("a role needs no more than a schema of its own, and without one is told why", async () => {
  const store = newStore();
  const role = store.schema;
  const url = Object.assign(new URL(store.url), { username: role }).href;
  await store.sql(`CREATE ROLE ${role} LOGIN`);
  try {
    await expect(start(url)).rejects.toThrow(
      /^Cannot prepare postgres:.*: permission denied for database \w+\.$/,
    );
    await store.sql(`CREATE SCHEMA ${store.schema} AUTHORIZATION ${role}`);
    const node = await startNode(url);
    expect((await node.query(q.CreateCollection({ name: "notes" }))).name).toBe("notes");
    await node.close();
  } finally {
    await store.drop();
    await store.sql(`DROP ROLE ${role}`);
  }
});

test("a database that is not in UTF-8 is refused", async () => {
  const { url, schema: name } = newStore();
  await runSql(url, `CREATE DATABASE ${name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0`);
  try {
    await expect(start(Object.assign(new URL(url), { pathname: name }).href)).rejects.toThrow(
      "has the encoding LATIN1; Rewild needs UTF8.",
    );
  } finally {
    await runSql(url, `DROP DATABASE ${name} WITH (FORCE)`);
  }
});

test("neither the banner, the log nor an error shows the password", async () => {
  const store = newStore();
  const withPassword = (url) =>
    `${Object.assign(new URL(url), { password: "hunter2" }).href}&password=hunter2`;
  const server = await serve(["--data", withPassword(store.url), "--port", "0", "--log-level", "trace"]);
  const { stdout, stderr } = await server.stop();
  expect(stdout).toContain(`(schema ${store.schema})`);

  const proxy = await startProxy(store.url);
  proxy.onRequest = () => "cut";
  const { host } = new URL(proxy.url);
  const urls = [
    withPassword(proxy.url),
    `postgres://app:12/hunter2@${host}/app`,
    `postgres://app:hunter2#@${host}/app`,
    `postgres://app:hunter2@${host}x/app`,
    `postgres://app:hunter2@${host}/app?schema=a"b`,
  ];
  const errors = await Promise.all(urls.map((url) => start(url).catch(({ message }) => message)));
  expect(errors.map((message) => message.split(" ", 5).join(" "))).toEqual([
    `Cannot connect to postgres://${host}/postgres (schema`,
    ...Array(3).fill("The PostgreSQL URL is malformed."),
    "The schema in the PostgreSQL",
  ]);
  expect([stdout, stderr, ...errors].join()).not.toContain("hunter2");
});
