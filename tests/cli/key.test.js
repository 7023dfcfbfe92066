const { useCli } = require("../support/cli");
const { q, useFqlServer } = require("../support/driver");

const server = useFqlServer();
const cli = useCli();

const key = (args, secret = server.secret) =>
  cli.rewild(["key", ...args, "--url", server.url, "--secret", secret]);
const failure = (message) => ({ code: 1, signal: null, stdout: "", stderr: `error: ${message}\n` });
const admin = (path) => server.as(`${server.secret}:${path}:admin`);
const countKeys = (client = server) => client.query(q.Count(q.Keys()));

const NOT_ADMIN = failure("This command needs the root secret or a key with the role admin.");

async function addShop() {
  await server.query(q.CreateDatabase({ name: "shop" }));
  await admin("shop").query(q.CreateDatabase({ name: "test" }));
}

describe("rewild key create", () => {
  test("prints the secret alone on standard output", async () => {
    const result = await key(["create", "--role", "server-readonly"]);
    const { ref, ...stored } = await server.query(q.KeyFromSecret(result.stdout.trim()));
    expect(stored).toEqual({
      ts: expect.any(Number),
      role: "server-readonly",
      hashed_secret: expect.any(String),
    });
    expect(result).toEqual({
      code: 0,
      signal: null,
      stdout: expect.stringMatching(/^fnA[\w-]{37}\n$/),
      stderr: `Created key ${ref.id} with the role server-readonly.\nKeep its secret: it cannot be shown again.\n`,
    });
  });

  test.each([
    ["45s", 45],
    ["30m", 1800],
    ["12h", 43_200],
    ["7d", 604_800],
  ])("--ttl %s lasts %i seconds", async (ttl, seconds) => {
    const { stdout, stderr } = await key(["create", "--role", "server", "--ttl", ttl]);
    const stored = await server.query(q.KeyFromSecret(stdout.trim()));
    expect(stored.ttl.date / 1000 - stored.ts / 1e6).toBeCloseTo(seconds, 1);
    expect(stderr).toContain(`with the role server, until ${stored.ttl.value}.\n`);
  });

  test("gives a key of a nested database one of that database's roles", async () => {
    await addShop();
    await admin("shop/test").query(q.CreateCollection({ name: "notes" }));
    const privileges = { resource: q.Collection("notes"), actions: { create: true } };
    await admin("shop/test").query(q.CreateRole({ name: "writer", privileges }));

    const { stdout } = await key(["create", "--role", "writer", "--database", "shop/test", "--name", "CI"]);
    const writer = server.as(stdout.trim());
    const { ref } = await writer.query(q.Create(q.Collection("notes")));
    expect((await writer.failure(q.Get(ref))).status).toBe(403);
    expect((await admin("shop/test").query(q.KeyFromSecret(writer.secret))).data).toEqual({ name: "CI" });
    expect([await countKeys(), await countKeys(admin("shop"))]).toEqual([0, 0]);

    expect(await key(["create", "--role", "writer", "--database", "shop"])).toEqual(
      failure(
        'There is no role "writer" in shop. The built-in ones are admin, server, server-readonly, client.',
      ),
    );
  });

  const badTtl = (text) => [
    ["--role", "admin", "--ttl", text],
    `option '--ttl <duration>' argument '${text}' is invalid. Give a number from 1 to 999999 and then s, m, h or d, as in 30m or 7d.`,
  ];
  const badPath = (text) => [
    ["--role", "admin", "--database", text],
    `option '--database <path>' argument '${text}' is invalid. Give a database's name, or several with a slash between them.`,
  ];

  test.each([
    [[], "required option '--role <role>' not specified"],
    [["--role", ""], 'There is no role "". The built-in ones are admin, server, server-readonly, client.'],
    [["--role", "admin", "--database", "absent/test"], "There is no database absent/test."],
    ...["30", "0m", "1.5h"].map(badTtl),
    ...["", "shop:server"].map(badPath),
  ])("refuses %j and makes no key", async (args, message) => {
    expect(await key(["create", ...args])).toEqual(failure(message));
    expect(await countKeys()).toBe(0);
  });
});

describe("rewild key list", () => {
  test("shows each key's roles, child, expiry and name, and nothing of its secret", async () => {
    await addShop();
    await server.query(["reader", "writer"].map((name) => q.CreateRole({ name, privileges: [] })));
    const ttl = "2999-01-01T00:00:00Z";
    const keys = await server.query([
      q.CreateKey({ role: "admin", ttl: q.Time(ttl), data: { name: "Deploys" } }),
      q.CreateKey({ role: [q.Role("reader"), q.Role("writer")], data: { name: 7 } }),
      q.CreateKey({ role: "server", database: q.Database("shop") }),
    ]);
    const ids = keys.map(({ ref }) => ref.id);

    expect(await key(["list"])).toEqual({
      code: 0,
      signal: null,
      stderr: "",
      stdout: [
        `${"ID".padEnd(ids[0].length)}  ROLES          DATABASE  EXPIRES               NAME`,
        `${ids[0]}  admin          -         ${ttl}  Deploys`,
        `${ids[1]}  reader,writer  -         -                     -`,
        `${ids[2]}  server         shop      -                     -`,
        "",
      ].join("\n"),
    });
    expect(JSON.parse((await key(["list", "--json"])).stdout)).toEqual([
      { id: ids[0], roles: ["admin"], database: null, expires: ttl, name: "Deploys" },
      { id: ids[1], roles: ["reader", "writer"], database: null, expires: null, name: null },
      { id: ids[2], roles: ["server"], database: "shop", expires: null, name: null },
    ]);
  });

  test("still shows a key whose role is gone, so that it can be deleted", async () => {
    await server.query(q.CreateRole({ name: "reader", privileges: [] }));
    const { ref } = await server.query(q.CreateKey({ role: q.Role("reader") }));
    await server.query(q.Delete(q.Role("reader")));
    expect(JSON.parse((await key(["list", "--json"])).stdout)).toEqual([
      { id: ref.id, roles: ["reader"], database: null, expires: null, name: null },
    ]);
  });

  test("goes through every page", async () => {
    const create = q.Lambda("_", q.Select(["ref", "id"], q.CreateKey({ role: "client" })));
    const ids = await server.query(q.Map(new Array(2001).fill(0), create));
    expect(JSON.parse((await key(["list", "--json"])).stdout).map(({ id }) => id)).toEqual(ids);
  });

  test("leaves standard output empty, or an empty array, when there are none", async () => {
    await addShop();
    expect(await key(["list", "--database", "shop"])).toEqual({
      code: 0,
      signal: null,
      stdout: "",
      stderr: "There are no keys in shop.\n",
    });
    expect(await key(["list", "--json"])).toEqual({ code: 0, signal: null, stdout: "[]\n", stderr: "" });
  });

  test("puts none of a name's control characters on the terminal", async () => {
    const name = "é\x1b[2J\n\x7f\x9b\u202e😀";
    await server.query(q.CreateKey({ role: "client", data: { name } }));
    const [, row, end] = (await key(["list"])).stdout.split("\n");
    expect([row.split("  ").at(-1), end]).toEqual(["é\\x1B[2J\\n\\x7F\\x9B\\u202E😀", ""]);

    const { stdout } = await key(["list", "--json"]);
    expect(stdout).toMatch(/^[\n -~]+$/);
    expect(JSON.parse(stdout)[0].name).toBe(name);
  });
});

describe("rewild key delete", () => {
  test("ends that key, in the database that stores it", async () => {
    await addShop();
    const [doomed, kept] = await admin("shop").query([
      q.CreateKey({ role: "server" }),
      q.CreateKey({ role: "server" }),
    ]);
    const { id } = doomed.ref;
    expect(await key(["delete", id])).toEqual(failure(`There is no key ${id}.`));
    expect(await key(["delete", id, "--database", "shop"])).toEqual({
      code: 0,
      signal: null,
      stdout: "",
      stderr: `Deleted key ${id} in shop.\n`,
    });
    expect((await server.as(doomed.secret).failure(q.Now())).status).toBe(401);
    expect(await server.as(kept.secret).query(q.CurrentToken())).toEqual(kept.ref);
  });

  test("does not repeat a secret that is given in place of an id", async () => {
    const { secret } = await server.query(q.CreateKey({ role: "server" }));
    expect(await key(["delete", secret])).toEqual(
      failure("A key's id is the number that `rewild key list` shows."),
    );
    expect(await countKeys()).toBe(1);
  });
});

describe("the secret", () => {
  const CREATE = ["create", "--role", "client"];

  test("may be an admin key, with or without a scope, and --database goes on from there", async () => {
    await addShop();
    const { secret } = await server.query(q.CreateKey({ role: "admin" }));
    await key([...CREATE, "--database", "test"], `${secret}:shop:admin`);
    await key([...CREATE, "--database", "shop/test"], `${secret}::admin`);
    await key(CREATE, `${secret}:shop/test:admin`);
    expect(await countKeys(admin("shop/test"))).toBe(3);
  });

  test("is refused if it is unknown, less than an admin, or scoped to less", async () => {
    await addShop();
    const { secret } = await server.query(q.CreateKey({ role: "server" }));
    expect(await key(["list"], "unknown")).toEqual(failure(`${server.url} does not accept the secret.`));
    expect(await key(["list"], `${server.secret}:shop`)).toEqual(
      failure(`${server.url} does not accept the secret.`),
    );
    expect(await key(["list"], secret)).toEqual(NOT_ADMIN);
    expect(await key([...CREATE, "--database", "shop"], `${server.secret}:server`)).toEqual(NOT_ADMIN);
    expect(await countKeys(admin("shop"))).toBe(0);
  });

  test("is refused if it is a token, for which the server would ignore --database", async () => {
    await addShop();
    await server.query(q.CreateCollection({ name: "users" }));
    await server.query(
      q.CreateRole({
        name: "issuer",
        membership: { resource: q.Collection("users") },
        privileges: { resource: q.Keys(), actions: { create: true } },
      }),
    );
    const instance = q.Select("ref", q.Create(q.Collection("users")));
    const { secret } = await server.query(q.Create(q.Tokens(), { instance }));
    expect(await key([...CREATE, "--database", "shop"], secret)).toEqual(NOT_ADMIN);
    expect(await countKeys()).toBe(0);
  });
});
