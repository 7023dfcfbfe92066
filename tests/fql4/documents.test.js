const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");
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

const json = JSON.stringify;
const things = q.Collection("things");
const thing = (id) => q.Ref(things, id);
const stored = (id, members) => ({ ref: documentRef("things", String(id)), ts, ...members });
const notFound = (...position) =>
  refused(404, problem("instance not found", "Document not found.", ...position));

beforeAll(() =>
  server.query([
    q.CreateCollection({ name: "things" }),
    q.CreateIndex({ name: "by_code", source: things, terms: [{ field: ["data", "code"] }], unique: true }),
    q.Create(thing(1), { data: { code: "taken" } }),
  ]),
);

describe("refs", () => {
  const kinds = ["databases", "collections", "indexes", "functions", "roles", "access_providers"];
  const makers = [q.Database, q.Collection, q.Index, q.Function, q.Role, q.AccessProvider];
  const builtIns = [...kinds, "keys", "tokens", "credentials"];
  testResults(server, [
    [[thing(1), thing("01")], json([documentRef("things", "1"), documentRef("things", "1")])],
    [thing("-9223372036854775808"), json(documentRef("things", "-9223372036854775808"))],
    [q.Ref(q.Keys(), 1), json({ "@ref": { id: "1", collection: builtIn("keys") } })],
    [makers.map((make) => make("x")), json(kinds.map((kind) => named(kind, "x")))],
    [json(builtIns.map((kind) => ({ [kind]: null }))), json(builtIns.map((kind) => builtIn(kind)))],
    [
      [q.Collection("x"), q.Ref(q.Collection("x"), 1), thing(404), thing(1)].map((ref) => q.Exists(ref)),
      "[false,false,false,true]",
    ],
    [q.Equals([q.Ref(q.Collection("x"), 1)], [q.Ref(q.Collection("x"), 1)]), "true"],
  ]);
  testErrors(server, [
    [thing("abc"), invalidArgument("Number or numeric String expected, non-numeric 'abc' provided.", "id")],
    [
      thing("9223372036854775808"),
      invalidArgument("The id provided is too large: '9223372036854775808'", "id"),
    ],
    [thing(null), invalidArgument("String or Number expected, Null provided.", "id")],
    [q.Ref("things", 1), invalidArgument("Collection Ref expected, String provided.", "ref")],
    [q.Ref(q.Indexes(), 1), invalidArgument("Regular Class Ref expected, Schema Class Ref provided.", "ref")],
    [q.Collection(1), invalidArgument("String expected, Integer provided.", "collection")],
    [q.Keys(things), invalidArgument("Database Ref or Null expected, Collection Ref provided.", "keys")],
    [q.Index("a", q.Database("x")), undefinedName("database 'x'", "scope")],
    [q.Get(q.Ref(q.Collection("x"), 1)), undefinedName("collection 'x'", "get")],
    [json({ get: builtIn("keys", named("databases", "x")) }), undefinedName("database 'x'", "get")],
  ]);

  test("new ids ascend, and tell the time", async () => {
    const [now, ...ids] = await server.query([q.ToMillis(q.Now()), q.NewId(), q.NewId()]);
    const { ref } = await server.query(q.Create(things));
    const [first, second, third] = [...ids, ref.id].map(BigInt);
    expect([first < second, second < third]).toEqual([true, true]);
    expect(Number(first >> 20n) + 1336258850000).toBe(now);
  });
});

describe("Create", () => {
  test("takes a collection, its name or a ref, and answers 201", async () => {
    const anyId = { ref: documentRef("things", expect.stringMatching(/^\d{18}$/)), ts };
    expect(await ask(server, q.Create(things))).toEqual(created(anyId));
    expect(await ask(server, q.Create("things", { data: {} }))).toEqual(created({ ...anyId, data: {} }));
    expect(await ask(server, q.Do(q.Create(thing(2))))).toEqual(created(stored(2)));
    expect(await ask(server, [q.Create(thing(3))])).toEqual(ok([stored(3)]));
  });

  test("stores no null and no unknown field", async () => {
    const data = { a: null, b: [1, null, { c: null }], d: { e: null } };
    await server.query(q.Create(thing(4), { data, ts: 1, ref: 1, permissions: {}, ttl: null }));
    expect(await ask(server, q.Get(thing(4)))).toEqual(ok(stored(4, { data: { b: [1, {}], d: {} } })));
  });

  test("stores a page or a document as an object, and a ref that leads nowhere", async () => {
    const data = { page: q.Paginate(q.Singleton(thing(1))), document: q.Get(thing(1)), ref: thing(404) };
    expect(await ask(server, q.Select("data", q.Create(things, { data })))).toEqual(await ask(server, data));
  });

  testErrors(server, [
    [q.Create(thing(1)), problem("instance already exists", "Document already exists.", "create")],
    [
      q.Create(things, { data: { code: "taken" } }),
      problem("instance not unique", "document is not unique.", "create"),
    ],
    [q.Create("x"), undefinedName("collection 'x'", "create")],
    [q.Create(q.Ref(q.Collection("x"), 1)), undefinedName("collection 'x'", "create")],
    [q.Create(1), invalidArgument("Identifier expected, Integer provided.", "create")],
    [q.Create(things, []), invalidArgument("Object expected, Array provided.", "params")],
    [
      q.Create(things, { data: [], ttl: "soon" }),
      invalidDocument(
        ["create"],
        [["data"], "invalid type", "Invalid type Array, expected type Map."],
        [["ttl"], "invalid type", "Invalid type String, expected type Timestamp."],
      ),
    ],
    [
      q.Create(things, { data: { a: [q.Index("x")] } }),
      invalidDocument([], [["data", "a", "0"], "invalid reference", "Cannot read reference."]),
    ],
    [
      q.At(1, q.Create(things)),
      problem("invalid write time", "Cannot write outside of snapshot time.", "expr", "create"),
    ],
  ]);
});

describe("Update, Replace and Delete", () => {
  const ttl = { "@ts": "2200-01-01T00:00:00Z" };
  const create = (id) =>
    server.query(
      q.Create(thing(id), { ttl: q.Time(ttl["@ts"]), data: { a: { b: 1, c: 1 }, list: [1, 2], d: 1 } }),
    );

  test("Update merges objects, replaces all else and removes nulls", async () => {
    await create(10);
    const data = { a: { b: 1, e: 2 }, list: [3], f: 2 };
    const change = { data: { a: { c: null, e: 2 }, list: [3], d: null, f: 2 } };
    expect(await ask(server, q.Update(thing(10), change))).toEqual(ok(stored(10, { ttl, data })));
    expect(await ask(server, q.Update(thing(10), { ttl: null }))).toEqual(ok(stored(10, { data })));
    expect(await ask(server, q.Update(thing(10), { data: null }))).toEqual(ok(stored(10)));
  });

  test("an Update that changes nothing still makes a version", async () => {
    const before = await create(11);
    const after = await server.query(q.Update(thing(11), {}));
    expect(after).toEqual({ ...before, ts });
    expect(after.ts).toBeGreaterThan(before.ts);
  });

  test("Replace starts from nothing", async () => {
    await create(12);
    const data = { a: { e: 2 } };
    expect(await ask(server, q.Replace(thing(12), { data }))).toEqual(ok(stored(12, { data })));
  });

  test("Delete returns the last version, and frees the id", async () => {
    const before = await create(13);
    expect(await server.query(q.Delete(thing(13)))).toEqual(before);
    expect(await ask(server, q.Get(thing(13)))).toEqual(notFound());
    expect(await ask(server, q.Delete(thing(13)))).toEqual(notFound());
    expect(await ask(server, q.Update(thing(13), {}))).toEqual(notFound("update"));
    expect(await ask(server, q.Replace(thing(13), {}))).toEqual(notFound("replace"));
    expect(await ask(server, q.Create(thing(13)))).toEqual(created(stored(13)));
  });

  testErrors(server, [
    [
      q.Update(q.Match(q.Index("by_code"), "taken"), {}),
      invalidArgument("Ref expected, Set provided.", "update"),
    ],
    [q.Delete(q.Get(thing(1))), invalidArgument("Ref expected, Object provided.", "delete")],
    [q.Delete(q.Keys()), invalidArgument("Cannot delete a schema meta collection.", "delete")],
    [q.Update(q.Keys(), {}), invalidArgument("Cannot update a schema meta collection.", "update")],
    [
      q.Update(thing(1), { data: 1 }),
      invalidDocument([], [["data"], "invalid type", "Invalid type Long, expected type Map."]),
    ],
    [
      q.At(1, q.Replace(thing(1), {})),
      problem("invalid write time", "Cannot write outside of snapshot time.", "expr"),
    ],
  ]);
});

describe("a transaction", () => {
  test("reads its own writes, which become one version", async () => {
    const isIndexed = (code) => q.Exists(q.Match(q.Index("by_code"), code));
    const steps = q.Do(
      q.Create(thing(20), { data: { code: "first" } }),
      q.Update(thing(20), { data: { code: "second", made: q.Select("ts", q.Get(thing(20))) } }),
      [isIndexed("first"), isIndexed("second"), q.ToMicros(q.Now())],
    );
    const [first, second, now] = await server.query(steps);
    expect([first, second]).toEqual([false, true]);
    const event = { ts: now, action: "create", document: documentRef("things", "20") };
    expect(await ask(server, q.Paginate(q.Events(thing(20))))).toEqual(
      ok({ data: [{ ...event, data: { code: "second", made: now } }] }),
    );
  });

  test("that fails leaves nothing behind", async () => {
    const state = [q.Get(thing(1)), q.Exists(thing(21)), q.Paginate(q.Collections())];
    const before = await ask(server, state);
    await server.failure([
      q.Delete(thing(1)),
      q.Create(thing(21)),
      q.CreateCollection({ name: "x" }),
      q.Abort("no"),
    ]);
    expect(await ask(server, state)).toEqual(before);
  });

  test("loses no update to another", async () => {
    await server.query(q.Create(thing(22), { data: { n: 0 } }));
    const n = q.Select(["data", "n"], q.Get(thing(22)));
    await Promise.all(
      Array.from({ length: 30 }, () => server.query(q.Update(thing(22), { data: { n: q.Add(n, 1) } }))),
    );
    expect(await server.query(n)).toBe(30);
  });
});
