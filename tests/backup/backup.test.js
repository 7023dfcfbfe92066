const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const { backUp } = require("../../dist/cli/backup/backup");
const { TABLES } = require("../../dist/db/tables/whole-tables");
const { ask, expectWritable, fill, requestsOf, v10 } = require("../formats/sample");
const { NO_FINDINGS, findingsIn, unpackStore } = require("../formats/support");
const { collection, field, range, ref } = require("../storage/support");
const { ROOT } = require("../support/cli");
const { q } = require("../support/driver");
const { startServer } = require("../../dist");
const { ENGINES, filesIn, rowsOf, sqlOn, tablesOf, useOperator } = require("./support");

const operator = useOperator();
const MAIN = path.join(ROOT, "dist/cli/main.js");

test.each(ENGINES)("the copy knows every table and column that %s has", async (engine) => {
  const data = operator.newPlace(engine);
  await operator.start(data);
  const copied = Object.values(TABLES).map(({ name, columns }) => [name, columns.toSorted()]);
  expect(await tablesOf(data)).toEqual(Object.fromEntries(copied));
});

test("a move to PostgreSQL and back keeps every row and every answer", async () => {
  const [first, second, third] = ["SQLite", "PostgreSQL", "SQLite"].map(operator.newPlace);
  const server = await operator.start(first, { rootSecret: undefined });
  const rootSecret = fs.readFileSync(path.join(first, "root-secret"), "utf8").trim();
  const root = server.as(rootSecret);
  const facts = await fill(root);
  const { after } = await v10(root, "Product.all().map(.name).paginate(1)");
  // These leave rows in the tables that the sample does not fill, and more than one batch of rows and of bytes.
  await root.post("/export", "");
  await root.query(q.CreateCollection({ name: "bulk" }));
  await root.query([
    q.Foreach(range(1100), (n) => q.Create(q.Ref(collection("bulk"), n), {})),
    q.Foreach([1, 2], (n) =>
      q.Update(q.Ref(collection("bulk"), n), { data: { text: "é".repeat(1_100_000) } }),
    ),
    q.Insert(ref("bulk", 3), 1000, "create", {}),
  ]);
  const requests = {
    ...requestsOf(facts),
    cursor: {
      secret: rootSecret,
      path: "/query/1",
      body: JSON.stringify({ query: `Set.paginate("${after}")` }),
    },
  };
  const answers = await ask(server.url, requests);
  expect(answers.cursor).toMatch(/^200 .*Café/);
  await server.close();
  await sqlOn(first, "INSERT INTO garbage VALUES (1, 7777), (77, NULL)");
  const rows = await rowsOf(first);
  expect(Object.keys(rows).filter((table) => rows[table].length === 0)).toEqual([]);

  await operator.restore(await operator.backUp(first), second);
  await operator.restore(await operator.backUp(second), third);
  for (const data of [second, third]) {
    expect(await rowsOf(data)).toEqual(rows);
    const moved = await startServer({ data, ports: [0], readers: 0 });
    try {
      expect(moved.rootSecret).toBe(rootSecret);
      expect(await ask(moved.url, requests)).toEqual(answers);
      await expectWritable(moved.url, facts.secrets);
    } finally {
      await moved.close();
    }
    expect(findingsIn(data)).toEqual(NO_FINDINGS);
  }
});

test.each(ENGINES)("a backup of %s during transfers is of one moment", async (engine) => {
  const data = operator.newPlace(engine);
  const server = await operator.start(data);
  const ACCOUNTS = 1500;
  await server.query(q.CreateCollection({ name: "accounts" }));
  await server.query([
    q.Foreach(range(ACCOUNTS), (n) => q.Create(q.Ref(collection("accounts"), n), { data: { balance: 100 } })),
    q.CreateIndex({
      name: "balances",
      source: collection("accounts"),
      values: [field("balance"), { field: ["ref"] }],
    }),
  ]);
  const balanceOf = (account) => q.Select(["data", "balance"], q.Get(account));
  const add = (n, amount) =>
    q.Update(ref("accounts", n), { data: { balance: q.Add(balanceOf(ref("accounts", n)), amount) } });
  let file;
  const backingUp = operator.backUp(data).then(
    (name) => (file = name),
    (error) => (file = error),
  );
  while (!file) await server.query([add(1, -1), add(ACCOUNTS, 1)]);

  const copy = operator.newPlace();
  await operator.restore(await backingUp, copy);
  expect(findingsIn(copy)).toEqual(NO_FINDINGS);
  const [from, to] = await (
    await operator.start(copy)
  ).query([1, ACCOUNTS].map((n) => balanceOf(ref("accounts", n))));
  expect(from + to).toBe(200);
  expect(to - 100).toBeGreaterThan(0);
});

describe("the file", () => {
  test("is for its owner alone, and is replaced only when asked", async () => {
    const data = unpackStore(operator.newPlace());
    const file = operator.newFile();
    fs.writeFileSync(file, "earlier", { mode: 0o644 });
    expect(await operator.fail("backup", file, "--data", data)).toBe(
      `${file} already exists. Choose another name, or add --overwrite.`,
    );
    expect(fs.readFileSync(file, "utf8")).toBe("earlier");
    expect(await operator.succeed("backup", file, "--data", data, "--overwrite")).toBe(
      `Backed up ${data} to ${file} (0.2 MB).\n`,
    );
    expect(fs.statSync(file).mode & 0o777).toBe(0o600);
    expect(fs.readdirSync(path.dirname(file))).toEqual(["backup"]);
  });

  test("never takes the place of a store's own, and needs a folder and a store", async () => {
    const data = unpackStore(operator.newPlace());
    const before = filesIn(data);
    const [own, nowhere, file] = ["rewild.db", "none", "backup"].map((name) => path.join(data, name));
    const refusals = [];
    for (const [from, to] of [
      [data, own],
      [data, data],
      [data, path.join(nowhere, "backup")],
      [nowhere, file],
      [":memory:", file],
    ])
      refusals.push(await backUp(from, to, true).catch(({ message }) => message));
    expect(refusals).toEqual([
      `${own} belongs to a store. Choose another name.`,
      `${data} is not a plain file. Give the name of the file to write.`,
      `There is no folder ${nowhere}.`,
      `There is no store at ${nowhere}. No backup was written.`,
      "Only its own server can reach a store in memory. Give a folder or a postgres:// URL.",
    ]);
    expect(filesIn(data)).toEqual(before);
  });

  test("stays as it was when there is no room for the new one", async () => {
    const data = unpackStore(operator.newPlace());
    const file = operator.newFile();
    fs.writeFileSync(file, "earlier");
    const before = filesIn(path.dirname(file));
    const command = [process.execPath, MAIN, "backup", file, "--data", data, "--overwrite"];
    const { code, stderr } = await operator.run(["sh", "-c", 'ulimit -f 100; exec "$@"', "sh", ...command]);
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringMatching(/disk.* No backup was written\.\n$/),
    });
    expect(filesIn(path.dirname(file))).toEqual(before);
  });

  test.each([
    ["SIGTERM", []],
    ["SIGKILL", [expect.stringMatching(/^backup\.partial-/)]],
  ])("is absent after %s", async (signal, left) => {
    const data = unpackStore(operator.newPlace());
    // Reading a pipe that nobody writes to holds the backup up.
    await operator.run(["mkfifo", path.join(data, "root-secret")]);
    const folder = operator.scratchFolder();
    const child = spawn(process.execPath, [MAIN, "backup", path.join(folder, "backup"), "--data", data]);
    const exited = once(child, "exit");
    const pipe = await fs.promises.open(path.join(data, "root-secret"), "w");
    child.kill(signal);
    expect(await exited).toEqual([null, signal]);
    await pipe.close();
    expect(fs.readdirSync(folder)).toEqual(left);
  });
});
