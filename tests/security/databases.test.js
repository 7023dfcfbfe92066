const {
  TS,
  UNAUTHORIZED,
  allow,
  defineFunction,
  denied,
  failed,
  invalid,
  ok,
  q,
  ref,
  useClock,
  useRoot,
} = require("./support");

const root = useRoot();
const clock = useClock();

async function family() {
  const parent = await root.newDatabase("notes");
  await parent.run([
    q.Create(ref("notes", 1), { data: { of: "parent" } }),
    ...["a", "b"].map((name) => q.CreateDatabase({ name })),
  ]);
  const members = { parent };
  for (const name of ["a", "b"]) {
    members[name] = await parent.withKey("admin", { database: q.Database(name) });
    await members[name].run(q.CreateCollection({ name: "notes" }));
    await members[name].run(q.Create(ref("notes", 1), { data: { of: name } }));
  }
  return members;
}

const WHOSE = q.Select(["data", "of"], q.Get(ref("notes", 1)));
const noteIn = (name) => q.Ref(q.Collection("notes", q.Database(name)), "1");

test("a child sees neither its parent nor its peers", async () => {
  const { parent, a, b } = await family();
  expect([await parent.run(WHOSE), await a.run(WHOSE), await b.run(WHOSE)]).toEqual(["parent", "a", "b"]);
  expect(await a.answer([q.Paginate(q.Databases()), q.Paginate(q.Keys())])).toEqual(
    ok([{ data: [] }, { data: [] }]),
  );
  for (const name of ["a", "b", parent.name, ".."]) {
    expect(await a.answer(q.Get(noteIn(name)))).toEqual(
      failed(400, "invalid ref", `Ref refers to undefined database '${name}'`, ["get", "ref", "scope"]),
    );
    expect(await a.scoped(`${name}:admin`).answer(1)).toEqual(UNAUTHORIZED);
  }
});

test("built-in roles read below, user roles do not, and nobody writes or calls there", async () => {
  const { parent, a } = await family();
  await a.run(defineFunction("f", 1));
  await parent.run(q.CreateRole({ name: "r", privileges: allow(q.Collection("notes"), { read: true }) }));
  for (const role of ["admin", "server", "server-readonly"])
    expect(await parent.scoped(role).answer(q.Select("data", q.Get(noteIn("a"))))).toEqual(ok({ of: "a" }));
  for (const role of ["client", "@role/r"])
    expect(await parent.scoped(role).answer(q.Get(noteIn("a")))).toEqual(denied());
  expect(await parent.answer(q.Delete(noteIn("a")))).toEqual(
    failed(400, "invalid argument", "Cannot write a scoped ref.", ["delete"]),
  );
  expect(await parent.answer(q.Create(q.Tokens(), { instance: noteIn("a") }))).toEqual(
    invalid([], ["instance"], "invalid reference", "Reference cannot be scoped."),
  );
  expect(await parent.answer(q.Call(q.Function("f", q.Database("a"))))).toEqual(denied());
  expect(await a.run(WHOSE)).toBe("a");
});

test("a key for a child takes the child's roles", async () => {
  const { parent, a } = await family();
  await a.run(q.CreateRole({ name: "reader", privileges: allow(q.Collection("notes"), { read: true }) }));
  const reader = await parent.withKey("reader", { database: q.Database("a") });
  expect([await reader.answer(WHOSE), await reader.answer(q.Delete(ref("notes", 1)))]).toEqual([
    ok("a"),
    denied(),
  ]);
  expect(await parent.answer(q.CreateKey({ role: "reader", database: q.Database("b") }))).toEqual(
    invalid(["create_key"], ["role"], "validation failure", "Role `reader` does not exist."),
  );
});

test("each database has its own GraphQL schema, and the same query its own plan", async () => {
  const { parent, a, b } = await family();
  await a.import("type Item { value: String } type Query { items: [Item] }");
  await b.import("type Item { value: Int } type Query { items: [Item] }");
  await a.data('mutation { createItem(data: { value: "one" }) { _id } }');
  await b.data("mutation { createItem(data: { value: 2 }) { _id } }");
  const query = "{ items { data { value } } }";
  expect([await a.graphql(query), await b.graphql(query), await parent.graphql(query)]).toEqual([
    { data: { items: { data: [{ value: "one" }] } } },
    { data: { items: { data: [{ value: 2 }] } } },
    { errors: [{ message: "No schema has been imported." }] },
  ]);
});

test("any secret may introspect, and only those that write definitions may import", async () => {
  const admin = await root.newDatabase();
  await admin.scoped("server").import("type Item { value: String }");
  const refused = { status: 403, text: "Insufficient privileges to perform the action." };
  for (const role of ["server-readonly", "client"]) {
    expect(await admin.scoped(role).tryImport("type Other { a: Int }", "override")).toEqual(refused);
    expect(await admin.scoped(role).graphql('{ __type(name: "Item") { name } }')).toEqual({
      data: { __type: { name: "Item" } },
    });
  }
  expect(await admin.as("wrong").graphql("{ __typename }")).toEqual({
    errors: [{ message: "Invalid database secret." }],
  });
});

test("a deleted database takes its secrets with it, and a namesake does not bring them back", async () => {
  const { parent, a } = await family();
  await a.run(q.CreateDatabase({ name: "below" }));
  const secrets = [
    a,
    await a.withKey("server"),
    await a.withToken(ref("notes", 1)),
    await a.withKey("admin", { database: q.Database("below") }),
  ];
  await parent.run(q.Delete(q.Database("a")));
  await parent.run(q.CreateDatabase({ name: "a" }));
  for (const each of secrets) expect(await each.answer(1)).toEqual(UNAUTHORIZED);
  expect(await parent.scoped("a:admin").answer(q.Paginate(q.Collections()))).toEqual(ok({ data: [] }));
});

describe("MoveDatabase", () => {
  test("takes the keys along, and every secret still works", async () => {
    const { parent, a, b } = await family();
    const secrets = [a, await a.withKey("server"), await a.withToken(ref("notes", 1))];
    expect(await parent.answer(q.MoveDatabase(q.Database("a"), q.Database("b")))).toEqual(
      ok({ ref: "databases/b:databases/a", ts: TS, name: "a", global_id: expect.any(String) }),
    );
    for (const each of [...secrets, b.scoped("a:server"), parent.scoped("b/a:server")])
      expect(await each.answer(WHOSE)).toEqual(ok("a"));
    expect(await parent.scoped("a:admin").answer(1)).toEqual(UNAUTHORIZED);
    const keyDatabases = q.Select(
      "data",
      q.Map(q.Paginate(q.Keys()), (key) => q.Select("database", q.Get(key))),
    );
    expect([await parent.run(keyDatabases), await b.run(keyDatabases)]).toEqual([
      ["databases/b"],
      ["databases/a"],
    ]);
  });

  test("takes an admin, and makes no cycle", async () => {
    const { parent, a } = await family();
    await a.run(q.CreateDatabase({ name: "below" }));
    await parent.run(
      q.CreateRole({ name: "r", privileges: allow(q.Databases(), { read: true, write: true }) }),
    );
    for (const role of ["server", "@role/r"])
      expect(await parent.scoped(role).answer(q.MoveDatabase(q.Database("a"), q.Database("b")))).toEqual(
        denied(),
      );
    expect(
      await parent.answer(q.MoveDatabase(q.Database("a"), q.Database("below", q.Database("a")))),
    ).toEqual(
      failed(
        400,
        "move database error",
        "Cannot move database 'a' into parent 'below': Cannot move database from ancestor to descendant.",
      ),
    );
    expect(await parent.answer(q.Paginate(q.Databases()))).toEqual(
      ok({ data: ["databases/a", "databases/b"] }),
    );
  });
});

test("a request through a parent's key is never timed before the child's last write", async () => {
  const { a } = await family();
  clock.advance(-60_000);
  const { ts } = await a.run(q.Update(ref("notes", 1), {}));
  expect(await a.run(q.ToMicros(q.Now()))).toBe(ts);
});
