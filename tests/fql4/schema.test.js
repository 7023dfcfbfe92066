const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors } = require("../support/fql-tables");
const {
  ask,
  builtIn,
  created,
  documentRef,
  invalidDocument,
  named,
  ok,
  problem,
  refused,
  ts,
  undefinedName,
} = require("./wire");

const server = useFqlServer({ shared: true });

const body = q.Query((x) => x);
const printedBody = { "@query": { api_version: "4", lambda: "x", expr: { var: "x" } } };

/** A client for a new, empty child database. */
async function inChild(name, parent = server) {
  const { secret } = await parent.query(
    q.CreateKey({ role: "admin", database: q.Select("ref", q.CreateDatabase({ name })) }),
  );
  return server.as(secret);
}

describe.each([
  ["collection", q.CreateCollection, q.Collection, {}, { history_days: 30 }],
  ["function", q.CreateFunction, q.Function, { body }, { body: printedBody }],
  ["database", q.CreateDatabase, q.Database, {}, { global_id: expect.stringMatching(/^[a-z1-9]{13}$/) }],
])("a %s", (kind, create, refTo, params, shown) => {
  const noun = kind[0].toUpperCase() + kind.slice(1);
  const definition = (name, members) => ({ ref: named(`${kind}s`, name), ts, name, ...shown, ...members });
  const make = (name, members) => create({ name, ...params, ...members });

  test("is created, renamed, replaced and deleted", async () => {
    const data = { a: 1 };
    expect(await ask(server, make("old", { data, unknown: 1 }))).toEqual(
      created(definition("old", { data })),
    );
    expect(await ask(server, q.Update(refTo("old"), { name: "new" }))).toEqual(
      ok(definition("new", { data })),
    );
    expect(await ask(server, q.Get(refTo("old")))).toEqual(
      refused(400, undefinedName(`${kind} 'old'`, "get")),
    );
    expect(await ask(server, q.Replace(refTo("new"), params))).toEqual(ok(definition("new")));
    expect(await ask(server, q.Delete(refTo("new")))).toEqual(ok(definition("new")));
    expect(await ask(server, q.Exists(refTo("new")))).toEqual(ok(false));
    expect(await ask(server, make("new"))).toEqual(created(definition("new")));
  });

  test("has a name of its own", async () => {
    await server.query([make("one"), make("One"), make("é;@+$-_.!~%")]);
    expect(await ask(server, make("one"))).toEqual(
      refused(400, problem("instance already exists", `${noun} already exists.`, `create_${kind}`)),
    );
    expect(await ask(server, q.Update(refTo("One"), { name: "one" }))).toEqual(
      refused(400, problem("instance not unique", "document is not unique.")),
    );
  });

  test("is found by name in the transaction that makes it", async () => {
    expect(await ask(server, q.Do(make("fresh"), q.Get(refTo("fresh"))))).toEqual(ok(definition("fresh")));
  });

  const invalid = (...failures) => invalidDocument([`create_${kind}`], ...failures);
  const badCharacters =
    "The name a/b uses invalid characters. Valid characters must match: [;@+$\\-_.!~%\\w]+";
  testErrors(server, [
    [make(null), invalid([["name"], "value required", "Required value not found."])],
    [make(1), invalid([["name"], "invalid type", "Invalid type Long, expected type Name."])],
    [make("_"), invalid([["name"], "reserved name", "Invalid name _. Reserved names: _."])],
    [make("a/b"), invalid([["name"], "invalid characters", badCharacters])],
    [make("x", { data: "" }), invalid([["data"], "invalid type", "Invalid type String, expected type Map."])],
    [create("x"), invalidArgument("Object expected, String provided.", `create_${kind}`)],
  ]);
});

describe("the fields of each kind are checked", () => {
  testErrors(server, [
    [
      q.CreateCollection({ name: "x", history_days: -1, ttl_days: 1.5 }),
      invalidDocument(
        ["create_collection"],
        [["ttl_days"], "invalid type", "Invalid type Double, expected type Long."],
        [["history_days"], "non-negative value required", "Value must be non-negative."],
      ),
    ],
    [
      q.CreateFunction({ name: "x" }),
      invalidDocument(["create_function"], [["body"], "value required", "Required value not found."]),
    ],
    [
      q.CreateFunction({ name: "x", body: 1 }),
      invalidDocument(
        ["create_function"],
        [["body"], "invalid type", "Invalid type Long, expected type Query."],
      ),
    ],
    [
      q.CreateDatabase({ name: "x", priority: 501 }),
      invalidDocument(
        ["create_database"],
        [["priority"], "invalid type", "Invalid type Long, expected type Priority."],
      ),
    ],
  ]);
});

describe("collections", () => {
  const note = (collection) => q.Ref(q.Collection(collection), 1);

  test("list in the order of their creation", async () => {
    const client = await inChild("listing");
    await client.query([q.CreateCollection({ name: "b" }), q.Create(q.Collections(), { name: "a" })]);
    expect(await ask(client, q.Paginate(q.Collections()))).toEqual(
      ok({ data: [named("collections", "b"), named("collections", "a")] }),
    );
  });

  test("Replace keeps history_days, and null keeps all history", async () => {
    await server.query(q.CreateCollection({ name: "kept", history_days: 5, ttl_days: 1 }));
    const kept = { ref: named("collections", "kept"), ts, name: "kept" };
    expect(await ask(server, q.Replace(q.Collection("kept"), {}))).toEqual(ok({ ...kept, history_days: 5 }));
    expect(await ask(server, q.Update(q.Collection("kept"), { history_days: null }))).toEqual(ok(kept));
  });

  test("stored refs follow a rename", async () => {
    await server.query([
      q.CreateCollection({ name: "notes" }),
      q.Create(note("notes"), { data: { self: note("notes") } }),
    ]);
    await server.query([
      q.Update(q.Collection("notes"), { name: "memos" }),
      q.CreateCollection({ name: "notes" }),
    ]);
    const ref = documentRef("memos", "1");
    expect(await ask(server, [q.Get(note("memos")), q.Exists(note("notes"))])).toEqual(
      ok([{ ref, ts, data: { self: ref } }, false]),
    );
  });

  test("a deleted one takes its documents and its own indexes with it", async () => {
    const client = await inChild("deleting");
    const [a, b] = [q.Collection("a"), q.Collection("b")];
    await client.query([
      ["a", "b"].map((name) => [q.CreateCollection({ name }), q.Create(note(name))]),
      q.CreateIndex({ name: "own", source: a }),
      q.CreateIndex({ name: "shared", source: [a, b] }),
    ]);
    await client.query([q.Delete(a), q.CreateCollection({ name: "a" })]);
    expect(
      await ask(client, [
        q.Exists(note("a")),
        q.Paginate(q.Indexes()),
        q.Paginate(q.Match(q.Index("shared"))),
      ]),
    ).toEqual(ok([false, { data: [named("indexes", "shared")] }, { data: [documentRef("b", "1")] }]));
  });
});

describe("child databases", () => {
  const fill = (client, name) =>
    client.query([
      q.CreateCollection({ name: "things" }),
      q.Create(q.Ref(q.Collection("things"), 1), { data: { name } }),
    ]);
  const thingIn = (database) => q.Ref(q.Collection("things", database), 1);
  const nameIn = (database) => q.Select(["data", "name"], q.Get(thingIn(database)));
  const names = (client) =>
    client.query(q.Map(q.Select("data", q.Paginate(q.Databases())), (ref) => q.Select("id", ref)));

  let parent, left, right, deep;
  let count = 0;
  beforeEach(async () => {
    parent = await inChild(`parent${count++}`);
    [left, right] = [await inChild("left", parent), await inChild("right", parent)];
    deep = await inChild("deep", left);
    await Promise.all(
      Object.entries({ parent, left, right, deep }).map(([name, client]) => fill(client, name)),
    );
  });
  const [LEFT, RIGHT] = [q.Database("left"), q.Database("right")];
  const DEEP = q.Database("deep", LEFT);

  test("are read from above, by refs that name them", async () => {
    const scope = named("databases", "deep", named("databases", "left"));
    const reads = [
      q.Get(thingIn(DEEP)),
      q.Keys(DEEP),
      q.Paginate(q.Collections(DEEP)),
      q.Select("database", thingIn(DEEP)),
    ];
    expect(await ask(parent, reads)).toEqual(
      ok([
        { ref: documentRef("things", "1", scope), ts, data: { name: "deep" } },
        builtIn("keys", scope),
        { data: [named("collections", "things", scope)] },
        scope,
      ]),
    );
    const { ref } = await parent.query(q.Get(thingIn(DEEP)));
    expect(await parent.query(q.Select(["data", "name"], q.Get(ref)))).toBe("deep");
    expect(await ask(left, nameIn(RIGHT))).toEqual(
      refused(400, undefinedName("database 'right'", "from", "get", "ref", "scope")),
    );
  });

  test("have refs that differ, whatever their ids", async () => {
    const refs = [thingIn(), thingIn(LEFT), thingIn(RIGHT)];
    expect(await parent.query([q.Equals(...refs.slice(1)), q.Count(q.Distinct(refs))])).toEqual([false, 3]);
  });

  test("are not written from above", async () => {
    const scoped = (key) => refused(400, invalidArgument("Cannot write a scoped ref.", key));
    expect(await ask(parent, q.Create(q.Collection("things", LEFT)))).toEqual(scoped("create"));
    expect(await ask(parent, q.Update(thingIn(LEFT), {}))).toEqual(scoped("update"));
    expect(await ask(parent, q.Delete(thingIn(LEFT)))).toEqual(scoped("delete"));
    expect(await ask(parent, q.Update(thingIn(), { data: { other: thingIn(LEFT) } }))).toEqual(
      refused(
        400,
        invalidDocument([], [["data", "other"], "invalid reference", "Reference cannot be scoped."]),
      ),
    );
  });

  test("go when their parent is deleted, and its name starts afresh", async () => {
    await parent.query([q.Delete(LEFT), q.CreateDatabase({ name: "left" })]);
    for (const client of [left, deep])
      expect(await ask(client, 1)).toEqual(
        refused(401, { code: "unauthorized", description: "Unauthorized" }),
      );
    expect(await parent.query([q.Count(q.Collections(LEFT)), q.Exists(DEEP), nameIn(RIGHT)])).toEqual([
      0,
      false,
      "right",
    ]);
  });

  test("move with their data, children and keys", async () => {
    const { global_id } = await parent.query(q.Update(LEFT, { data: { a: 1 } }));
    expect(await ask(parent, q.MoveDatabase(LEFT, RIGHT))).toEqual(
      ok({
        ref: named("databases", "left", named("databases", "right")),
        ts,
        name: "left",
        data: { a: 1 },
        global_id,
      }),
    );
    expect([await names(parent), await names(right), await names(left)]).toEqual([
      ["right"],
      ["left"],
      ["deep"],
    ]);
    expect([await right.query(nameIn(DEEP)), await deep.query(nameIn())]).toEqual(["deep", "deep"]);

    await parent.query(q.MoveDatabase(q.Database("deep", q.Database("left", RIGHT)), RIGHT));
    expect([await names(right), await names(left)]).toEqual([["left", "deep"], []]);
  });

  test("do not move into themselves, onto a namesake, or for a server key", async () => {
    const circular = (to) =>
      problem(
        "move database error",
        `Cannot move database 'left' into parent '${to}': Cannot move database from ancestor to descendant.`,
      );
    expect(await ask(parent, q.MoveDatabase(LEFT, LEFT))).toEqual(refused(400, circular("left")));
    expect(await ask(parent, q.MoveDatabase(LEFT, DEEP))).toEqual(refused(400, circular("deep")));
    expect(await ask(parent, q.MoveDatabase(LEFT, q.Database("x")))).toEqual(
      refused(400, undefinedName("database 'x'", "to")),
    );
    const { secret } = await parent.query(q.CreateKey({ role: "server" }));
    expect(await ask(server.as(secret), q.MoveDatabase(LEFT, RIGHT))).toEqual(
      refused(403, problem("permission denied", "Insufficient privileges to perform the action.")),
    );
    await right.query(q.CreateDatabase({ name: "left" }));
    expect(await ask(parent, q.MoveDatabase(LEFT, RIGHT))).toEqual(
      refused(400, problem("instance already exists", "Database already exists.")),
    );
    expect(await names(parent)).toEqual(["left", "right"]);
  });
});
