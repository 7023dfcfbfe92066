const { spawnSync } = require("node:child_process");
const path = require("node:path");
const { ROOT, useCli } = require("../support/cli");
const { q, useFqlServer } = require("../support/driver");

const server = useFqlServer();
const cli = useCli();

const connection = () => ({ REWILD_URL: server.url, REWILD_SECRET: server.secret });
const database = (...args) => cli.rewild(["database", ...args], { env: connection() });
const done = (message) => ({ code: 0, signal: null, stdout: "", stderr: `${message}\n` });
const failure = (message) => ({ code: 1, signal: null, stdout: "", stderr: `error: ${message}\n` });
const admin = (where) => server.as(`${server.secret}:${where}:admin`);

async function childrenOf(where) {
  return (await admin(where).query(q.Paginate(q.Databases()))).data.map(({ id }) => id);
}

describe("rewild database create", () => {
  test("makes children at any depth, each with a GraphQL schema of its own", async () => {
    expect(await database("create", "shop")).toEqual(done("Created database shop."));
    expect(await database("create", "tést", "--database", "shop")).toEqual(
      done("Created database shop/tést."),
    );
    expect(await database("create", "tést/load", "--database", "shop")).toEqual(
      done("Created database shop/tést/load."),
    );
    expect([await childrenOf(""), await childrenOf("shop"), await childrenOf("shop/tést")]).toEqual([
      ["shop"],
      ["tést"],
      ["load"],
    ]);

    await admin("shop").import("type Item { name: String }  type Query { items: [Item] }");
    expect(await admin("shop").data("{ items { data { name } } }")).toEqual({ items: { data: [] } });
    expect(await server.graphql("{ items { data { name } } }")).toMatchObject({
      errors: [{ message: "No schema has been imported." }],
    });
  });

  test.each([
    ["shop", "There is already a database shop."],
    ["absent/test", "There is no database absent."],
    ["a*b", "The name a*b uses invalid characters. Valid characters must match: [;@+$\\-_.!~%\\w]+"],
  ])("refuses %s", async (name, message) => {
    await server.query(q.CreateDatabase({ name: "shop" }));
    expect(await database("create", name)).toEqual(failure(message));
    expect(await childrenOf("")).toEqual(["shop"]);
  });
});

describe("rewild database list", () => {
  test("shows the children of one database", async () => {
    expect(await database("list")).toEqual(done("There are no child databases."));
    const [shop, forum] = await server.query(["shop", "forum"].map((name) => q.CreateDatabase({ name })));
    const test = await admin("shop").query(q.CreateDatabase({ name: "test" }));

    expect(await database("list")).toEqual({
      code: 0,
      signal: null,
      stdout: `NAME   GLOBAL_ID\nshop   ${shop.global_id}\nforum  ${forum.global_id}\n`,
      stderr: "",
    });
    expect(JSON.parse((await database("list", "--database", "shop", "--json")).stdout)).toEqual([
      { name: "test", global_id: test.global_id },
    ]);
  });

  test("goes through every page", async () => {
    const names = Array.from({ length: 1001 }, (_, index) => `tenant-${index}`);
    await server.query(q.Foreach(names, (name) => q.CreateDatabase({ name })));
    expect(JSON.parse((await database("list", "--json")).stdout).map(({ name }) => name)).toEqual(names);
  });
});

describe("rewild database delete", () => {
  const WARNING = "This deletes shop/test for good, with its documents, keys and child databases.";

  beforeEach(async () => {
    await server.query([q.CreateDatabase({ name: "shop" }), q.CreateDatabase({ name: "test" })]);
    await admin("shop").query(q.CreateDatabase({ name: "test" }));
  });

  test("with --yes deletes that database and ends its keys", async () => {
    const { secret } = await admin("shop/test").query(q.CreateKey({ role: "server" }));
    expect(await database("delete", "test", "--database", "shop", "--yes")).toEqual(
      done("Deleted database shop/test."),
    );
    expect([await childrenOf(""), await childrenOf("shop")]).toEqual([["shop", "test"], []]);
    expect((await server.as(secret).failure(q.Now())).status).toBe(401);
  });

  test("without a terminal needs --yes", async () => {
    expect(await database("delete", "shop/test")).toEqual(failure(`${WARNING} Pass --yes to go ahead.`));
    expect(await childrenOf("shop")).toEqual(["test"]);
  });

  test.each([[[]], [["--yes"]]])("with %j says when there is no such database", async (flags) => {
    expect(await database("delete", "shop/absent", ...flags)).toEqual(
      failure("There is no database shop/absent."),
    );
  });

  const hasScript = /util-linux/.test(spawnSync("script", ["--version"]).stdout);

  (hasScript ? describe : describe.skip)("on a terminal, made by util-linux's script", () => {
    /** The keys are pressed once the question is on the screen. */
    const TYPIST = `{ until grep -qs "go ahead" screen; do sleep 0.05; done; printf "$KEYS"; } |
      script -qfec '"$NODE" "$MAIN" database delete shop/test' screen`;

    test.each([
      ["its path", "shop/test\\r", 0, "Deleted database shop/test.", []],
      ["anything else", "yes\\r", 1, "error: Nothing was deleted.", ["test"]],
      ["Ctrl-C", "\\003", 1, "error: Nothing was deleted.", ["test"]],
      ["Ctrl-D", "\\004", 1, "error: Nothing was deleted.", ["test"]],
    ])("asks, and is answered with %s", async (_answer, KEYS, code, outcome, left) => {
      const env = {
        ...connection(),
        KEYS,
        NODE: process.execPath,
        MAIN: path.join(ROOT, "dist/cli/main.js"),
      };
      const result = await cli.run(["sh", "-c", TYPIST], { env });
      const lines = result.stdout.trimEnd().split(/\r*\n/);
      expect([result.code, lines[0], lines.at(-1)]).toEqual([code, WARNING, outcome]);
      expect(await childrenOf("shop")).toEqual(left);
    });
  });
});
