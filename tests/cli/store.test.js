const fs = require("node:fs");
const path = require("node:path");
const Database = require("better-sqlite3");
const { useCli } = require("../support/cli");
const { clientOf } = require("../support/server");

const cli = useCli();

const SDL = `
  type Owner { name: String! @unique, items: [Item!] @relation }
  type Item { name: String!, owner: Owner! }
  type Query { allOwners: [Owner!], allItems: [Item!] }`;
const CREATE = `mutation ($name: String!) {
  createOwner(data: {name: $name, items: {create: [{name: $name}]}}) { _id _ts name items { data { name } } }
}`;
const READ_ALL = `{
  allOwners(_size: 10000) { data { _id _ts name items { data { name } } } }
  allItems(_size: 10000) { data { name } }
}`;

async function serve(data) {
  const server = await cli.serve(["--data", data, "--port", "0"]);
  return { ...server, ...clientOf(server.url, server.secret) };
}

test("schema, data and constraints survive a restart", async () => {
  const data = cli.scratchFolder();
  const first = await serve(data);
  await first.import(SDL);
  const { createOwner } = await first.data(CREATE, { name: "a" });
  await first.stop();

  const second = await serve(data);
  expect(second.secret).toBe(first.secret);
  const { errors } = await second.graphql(CREATE, { name: "a" });
  expect(errors).toMatchObject([{ extensions: { code: "instance not unique" } }]);
  expect(await second.data(READ_ALL)).toEqual({
    allOwners: { data: [createOwner] },
    allItems: { data: [{ name: "a" }] },
  });
});

test("kill -9 amid concurrent writes loses no acknowledged one and leaves no half of any", async () => {
  const data = cli.scratchFolder();
  const acknowledged = [];
  let sent = 0;

  async function writeUntilKilled(server, killAt) {
    for (;;) {
      try {
        acknowledged.push((await server.data(CREATE, { name: `n${sent++}` })).createOwner);
      } catch (error) {
        if (acknowledged.length < killAt) throw error;
        return;
      }
      if (acknowledged.length === killAt) server.stop("SIGKILL");
    }
  }

  let server = await serve(data);
  await server.import(SDL);
  for (const writes of [1, 60, 200]) {
    const killAt = acknowledged.length + writes;
    await Promise.all(Array.from({ length: 16 }, () => writeUntilKilled(server, killAt)));
    expect((await server.exited).signal).toBe("SIGKILL");

    server = await serve(data);
    const { allOwners, allItems } = await server.data(READ_ALL);
    const names = allOwners.data.map(({ name }) => name);
    expect(allOwners.data).toEqual(expect.arrayContaining(acknowledged));
    expect(allOwners.data.map(({ items }) => items.data)).toEqual(names.map((name) => [{ name }]));
    expect(allItems.data.map(({ name }) => name).sort()).toEqual(names.sort());
  }
});

describe("a store that is not ours to use is refused untouched", () => {
  function edit(file, sql) {
    const database = new Database(file);
    database.exec(sql);
    database.close();
  }

  function contentsOf(folder) {
    return fs.readdirSync(folder).map((name) => {
      const file = path.join(folder, name);
      return { name, mode: fs.statSync(file).mode, bytes: fs.readFileSync(file, "base64") };
    });
  }

  async function makeNewerStore(file) {
    const data = path.dirname(file);
    await (await serve(data)).stop();
    fs.rmSync(path.join(data, "root-secret"));
    edit(file, "PRAGMA user_version = 1000000");
  }

  const FOREIGN = /not a Rewild/;

  test.each([
    ["a text file", (file) => fs.writeFileSync(file, "Dear diary\n".repeat(100)), FOREIGN],
    ["a file of one byte", (file) => fs.writeFileSync(file, "x"), FOREIGN],
    ["another program's database", (file) => edit(file, "CREATE TABLE t (x)"), FOREIGN],
    [
      "another program's database with a log and a version",
      (file) => edit(file, "PRAGMA journal_mode = WAL; PRAGMA user_version = 1; CREATE TABLE t (x)"),
      FOREIGN,
    ],
    ["the store of a newer version", makeNewerStore, /newer/],
  ])("%s", async (_name, make, cause) => {
    const data = cli.scratchFolder();
    const file = path.join(data, "rewild.db");
    await make(file);
    const before = contentsOf(data);

    const result = await cli.rewild(["serve", "--data", data, "--port", "0"]);
    expect(result).toEqual({
      code: 1,
      signal: null,
      stdout: "",
      stderr: expect.stringMatching(/^error: .*\n$/),
    });
    expect(result.stderr).toContain(file);
    expect(result.stderr).toMatch(cause);
    expect(contentsOf(data)).toEqual(before);
  });
});
